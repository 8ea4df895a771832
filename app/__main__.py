"""`python -m app` is the `wavebench` command."""

import sys

from app.cli.main import main

sys.exit(main())
