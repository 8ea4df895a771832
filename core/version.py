"""The release number, which the build, the window and every certificate share."""

VERSION = "1.1.0"
