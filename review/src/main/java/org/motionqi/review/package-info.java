/** Looking at scans, rating them blind and painting labels, in the browser. */
@NullMarked
package org.motionqi.review;

import org.jspecify.annotations.NullMarked;
