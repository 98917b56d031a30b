/** Results, the arithmetic on them, and the JSON, Markdown and SVG that show them. */
@NullMarked
package io.relaxedpools.bench.report;

import org.jspecify.annotations.NullMarked;
