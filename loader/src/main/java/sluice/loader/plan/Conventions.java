package sluice.loader.plan;

import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import sluice.connectors.spelling.DateOrder;
import sluice.connectors.spelling.EpochUnit;
import sluice.loader.value.DecimalMark;

/**
 * What the user has said about how values are spelled. Whatever is null is worked out, but for the
 * epoch, which is never guessed.
 *
 * @param zone the zone of times that name none
 */
public record Conventions(
    @Nullable DecimalMark decimal,
    @Nullable DateOrder dateOrder,
    @Nullable EpochUnit epoch,
    ZoneId zone) {}
