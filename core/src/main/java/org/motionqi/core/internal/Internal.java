package org.motionqi.core.internal;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/**
 * Marks a type that is not API and may change, but cannot move to an internal package because it
 * needs its own package's hidden parts.
 */
@Documented
@Target(ElementType.TYPE)
public @interface Internal {}
