package sluice.connectors.contract;

import java.util.Map;
import java.util.Set;

/**
 * What the other side last said of a source's backlog.
 *
 * @param time when it was asked, in microseconds since 1970
 * @param ends by partition, the offset at which its committed records end
 * @param idle the partitions that do not hold the watermark back
 */
public record Survey(long time, Map<Integer, Long> ends, Set<Integer> idle) {}
