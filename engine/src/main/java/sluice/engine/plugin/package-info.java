/**
 * Users' Java functions: their jars, their values as columns, and the calls into them. What a
 * function throws is its row's error. What is wrong with the function itself, such as a missing
 * class, stops the query and loses nothing.
 */
@NullMarked
package sluice.engine.plugin;

import org.jspecify.annotations.NullMarked;
