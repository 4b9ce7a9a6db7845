export const HELP = `Usage: tusq <command> [flags]

Migrations, with the same files and history table as Flyway:
  migrate      Apply the pending files
  info         List the migrations and their states
  validate     Fail unless every file has been applied as it is now
  baseline     Start the history of an existing database
  repair       Make the history agree with the files
  clean        Drop everything in the schemas; needs --clean-disabled=false

Models:
  pull [--out FILE] [--schemas a,b]    Write models for a live database
  check FILE [--default-schema NAME]   Compare a .ts or .js module of models with it

For every command:
  --url URL            postgres://..., jdbc:postgresql://..., or a PGlite directory.
                       By default FLYWAY_URL, or else DATABASE_URL
  --user, --password   In place of those in the URL
  --connect-retries N  Try again if the server cannot be reached
  --show-values        Let an error show values, and the server's detail
  --json               Print the result, or the error, as JSON
  --help, --version

For migrations:
  --locations a,b                  The folders of the files (migrations)
  --schemas a,b                    The schemas to create and clean; the first is the default
  --default-schema NAME            Holds the history, and is first in the search path
  --create-schemas=false
  --table NAME                     The history table (flyway_schema_history)
  --target VERSION                 Or latest, current or next
  --out-of-order                   Apply a file below the highest applied version
  --validate-on-migrate=false
  --validate-migration-naming      Refuse every misnamed .sql file; =false only warns
  --ignore-migration-patterns a,b  What validation lets pass (*:future)
  --baseline-on-migrate
  --baseline-version VERSION       (1)
  --baseline-description TEXT
  --placeholders.NAME VALUE        The value of \${NAME}
  --placeholder-replacement=false
  --encoding NAME                  Of the files without a byte-order mark (UTF-8)
  --mixed                          Let a file mix statements that can and cannot be in a transaction
  --skip-default-callbacks         Run none of the files such as afterMigrate.sql
  --installed-by NAME
  --lock-retry-count N             Seconds to try for the lock (-1: without end)

Flyway's spellings work too: -outOfOrder=true, and FLYWAY_OUT_OF_ORDER=true.
The exit code is 0 on success, 1 on a failure or on drift, and 2 on a wrong command line.`
