package io.relaxedpools.bench.report;

import io.relaxedpools.bench.load.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** Holds the latest run of each group, and one report over all of them. */
public final class ResultsDirectory {
    private static final String HEADLINE_GROUP = "executor";
    private static final JsonMapper JSON =
            JsonMapper.builder().enable(SerializationFeature.INDENT_OUTPUT).build();

    private final Path directory;

    public ResultsDirectory(Path directory) throws IOException {
        this.directory = Files.createDirectories(directory);
    }

    /** Replaces the group's earlier run as a whole. */
    public void save(GroupResult result) throws IOException {
        Files.writeString(fileOf(result.group()), JSON.writeValueAsString(result));
    }

    /** Writes the report and the charts for those of the groups that have been saved here, and returns the report. */
    public Path report(List<String> groups) throws IOException {
        List<GroupResult> results = new ArrayList<>();
        for (String group : groups) {
            if (Files.exists(fileOf(group))) {
                results.add(load(fileOf(group)));
            }
        }
        List<Verdict> verdicts =
                results.stream().flatMap(result -> result.verdicts().stream()).toList();
        Files.writeString(directory.resolve("targets.json"), JSON.writeValueAsString(verdicts));
        Path report = Files.writeString(directory.resolve("report.md"), Markdown.report(results));
        for (GroupResult result : results) {
            draw(result);
        }
        return report;
    }

    private void draw(GroupResult result) throws IOException {
        String machine = result.conditions().get(0);
        for (Workload workload : result.workloads()) {
            Charts.write(directory.resolve(Charts.fileName(result, workload)), machine, result.rowsOf(workload));
        }
        if (result.group().equals(HEADLINE_GROUP)) {
            Charts.write(directory.resolve("headline.svg"), machine, result.rows());
        }
    }

    private static GroupResult load(Path file) throws IOException {
        try {
            return JSON.readValue(Files.readString(file), GroupResult.class);
        } catch (JacksonException e) {
            throw new IOException(file + " is not a result of this version; delete it or run its group again", e);
        }
    }

    private Path fileOf(String group) {
        return directory.resolve(group + ".json");
    }
}
