package org.motionqi.core;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/**
 * Marks a type from which a user's program starts a job, or that sets the job's options. The rest
 * of what such a program needs is what these types take and return.
 */
@Documented
@Target(ElementType.TYPE)
public @interface Api {}
