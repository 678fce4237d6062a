/** The engine's ordered state, on Flink's keyed state. */
@NullMarked
package sluice.flink.state;

import org.jspecify.annotations.NullMarked;
