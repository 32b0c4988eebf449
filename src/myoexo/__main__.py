from myoexo.cli import main

raise SystemExit(main())
