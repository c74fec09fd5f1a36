/** Public only so that other packages can reach it. Not API. */
@NullMarked
package org.motionqi.quiqi.design.internal;

import org.jspecify.annotations.NullMarked;
