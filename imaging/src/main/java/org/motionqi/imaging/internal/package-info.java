/** Cortical meshes and what lies on them. Public for motionqi's other modules; not API. */
@NullMarked
package org.motionqi.imaging.internal;

import org.jspecify.annotations.NullMarked;
