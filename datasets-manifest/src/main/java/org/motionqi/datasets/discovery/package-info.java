/** Finds scans in plain, BIDS, FreeSurfer, XNAT and DICOM folders, by names and metadata. */
@NullMarked
package org.motionqi.datasets.discovery;

import org.jspecify.annotations.NullMarked;
