/** What other modules of motionqi need from this one. It is not API, and may change. */
@NullMarked
package org.motionqi.annotations.internal;

import org.jspecify.annotations.NullMarked;
