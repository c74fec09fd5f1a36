/** Public only so that other modules can reach it. Not API. */
@NullMarked
package org.motionqi.infer.evaluate.internal;

import org.jspecify.annotations.NullMarked;
