/**
 * Carries rows to the server. A load is one transaction of many {@code COPY} statements, each a
 * parcel of a few megabytes. A parcel in which the server diverts anything is taken back, and sent
 * again with the origin of each record, so that clean data never pays for origins.
 */
@NullMarked
package sluice.loader.send;

import org.jspecify.annotations.NullMarked;
