from hanlex.cli import main

raise SystemExit(main())
