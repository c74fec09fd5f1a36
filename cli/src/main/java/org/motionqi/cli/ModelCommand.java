package org.motionqi.cli;

import picocli.CommandLine.Command;

/** {@code motionqi model}. */
@Command(
    name = "model",
    description = "Exports a model for other programs.",
    subcommands = ModelExportCommand.class)
final class ModelCommand {}
