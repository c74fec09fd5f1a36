/** Where features lie, and who neighbours whom. Public for motionqi's other modules; not API. */
@NullMarked
package org.motionqi.quiqi.internal;

import org.jspecify.annotations.NullMarked;
