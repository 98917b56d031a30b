package com.example.released;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Uses the API, and writes down each name and each effect of a setting that it finds, one to a line. */
public final class Main {
    private Main() {}

    /** Takes the file that {@link ReleasedSettings} wrote, the file to write, and the classes of additions. */
    public static void main(String[] args) throws Exception {
        QueueApi.use();
        ExecutorApi.use();
        AtomicsApi.use();
        StarterApi.use();

        Set<String> found = new TreeSet<>(Names.find());
        for (String addition : List.of(args).subList(2, args.length)) {
            found.addAll(Class.forName(Main.class.getPackageName() + "." + addition)
                    .asSubclass(Addition.class)
                    .getConstructor()
                    .newInstance()
                    .use());
        }
        List<Setting> settings = Files.readAllLines(Path.of(args[0])).stream()
                .map(Setting::parse)
                .toList();
        found.addAll(SettingEffects.find(settings));
        Files.write(Path.of(args[1]), found);
    }
}
