package sluice.loader.plan;

import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import sluice.loader.value.DateOrder;
import sluice.loader.value.DecimalMark;
import sluice.loader.value.EpochUnit;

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
