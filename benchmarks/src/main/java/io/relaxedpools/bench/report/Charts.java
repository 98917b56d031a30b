package io.relaxedpools.bench.report;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.Rectangle;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGraphics2D;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.renderer.category.StatisticalBarRenderer;
import org.jfree.chart.title.TextTitle;
import org.jfree.data.statistics.DefaultStatisticalCategoryDataset;

/** Bar charts with error bars, as SVG. */
final class Charts {
    private static final Dimension SIZE = new Dimension(860, 420);
    private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 17);
    /** Okabe and Ito's colours, which colour-blind readers can tell apart, and then some darker ones. */
    private static final int[] COLOURS = {
        0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9, 0xD55E00, 0xF0E442, 0x999999, 0x332288, 0x882255, 0x445522
    };

    private Charts() {}

    static String fileName(GroupResult result, Workload workload) {
        return result.group() + "-" + workload.key() + ".svg";
    }

    /** Draws the first metric of rows that share a workload. */
    static void write(Path file, String subtitle, List<Row> rows) throws IOException {
        Workload workload = rows.get(0).workload();
        Metric metric = workload.metrics().get(0);
        DefaultStatisticalCategoryDataset data = new DefaultStatisticalCategoryDataset();
        for (Row row : rows) {
            row.estimate(metric)
                    .ifPresent(estimate -> data.add(
                            estimate.value(),
                            Double.isNaN(estimate.error()) ? 0 : estimate.error(),
                            row.contender(),
                            row.shape().replace("x", " × ")));
        }
        StatisticalBarRenderer bars = new StatisticalBarRenderer();
        bars.setErrorIndicatorPaint(Color.DARK_GRAY);
        bars.setItemMargin(0.05);
        for (int series = 0; series < data.getRowCount(); series++) {
            bars.setSeriesPaint(series, new Color(COLOURS[series % COLOURS.length]));
        }
        NumberAxis values = new NumberAxis(metric.label() + (metric.higherIsBetter() ? "" : " (less is better)"));
        CategoryPlot plot = new CategoryPlot(data, new CategoryAxis(workload.axis()), values, bars);
        plot.setOutlineVisible(false);
        JFreeChart chart = new JFreeChart(workload.title(), TITLE, plot, true);
        chart.setBackgroundPaint(Color.WHITE);
        chart.addSubtitle(new TextTitle(subtitle, TITLE.deriveFont(Font.PLAIN, 11)));

        SVGGraphics2D svg = canvas();
        chart.draw(svg, new Rectangle(SIZE));
        try (Writer out = Files.newBufferedWriter(file)) {
            svg.stream(out, true);
        }
    }

    private static SVGGraphics2D canvas() {
        try {
            SVGGraphics2D svg = new SVGGraphics2D(DocumentBuilderFactory.newInstance()
                    .newDocumentBuilder()
                    .getDOMImplementation()
                    .createDocument("http://www.w3.org/2000/svg", "svg", null));
            svg.setSVGCanvasSize(SIZE);
            return svg;
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("this JDK has no XML support", e);
        }
    }
}
