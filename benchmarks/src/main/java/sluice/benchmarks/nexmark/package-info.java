/** The Nexmark benchmark: an auction site's people, auctions and bids, and queries on them. */
@NullMarked
package sluice.benchmarks.nexmark;

import org.jspecify.annotations.NullMarked;
