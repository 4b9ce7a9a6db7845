// The settings of Flyway that tusq lacks: which of them make no difference, and which do.

/** They tune Java, its output, other databases, or commands that tusq does not have. */
const WITHOUT_EFFECT = new Set([
  ...[
    'driver',
    'jarDirs',
    'loggers',
    'color',
    'outputType',
    'outputProgress',
    'outputQueryResults',
  ],
  ...['licenseKey', 'email', 'token', 'edition', 'reportEnabled', 'reportFilename', 'displayName'],
  ...['batch', 'stream', 'detectEncoding', 'connectRetriesInterval', 'failOnMissingLocations'],
  ...['undoSqlMigrationPrefix', 'schemaModelLocation', 'schemaModelSchemas', 'provisioner'],
  ...['postgresql', 'oracle', 'sqlserver', 'check', 'diff', 'generate', 'prepare', 'deploy'],
  // These say how to resolve ${...}, which is refused where it is used.
  ...['resolvers', 'vault', 'dapr', 'gcsm'],
])

/** These can stay as long as they say what tusq does anyway. */
const FIXED_VALUES = new Map([
  ['sqlMigrationPrefix', 'V'],
  ['repeatableSqlMigrationPrefix', 'R'],
  ['baselineMigrationPrefix', 'B'],
  ['sqlMigrationSeparator', '__'],
  ['sqlMigrationSuffixes', '.sql'],
  ['placeholderPrefix', '${'],
  ['placeholderSuffix', '}'],
  ['placeholderSeparator', ':'],
  ['scriptPlaceholderPrefix', 'FP__'],
  ['scriptPlaceholderSuffix', '__'],
  ['group', 'false'],
  ['executeInTransaction', 'true'],
  ['cleanOnValidationError', 'false'],
  ['skipDefaultResolvers', 'false'],
  ['skipExecutingMigrations', 'false'],
  ['ignoreFutureMigrations', 'true'],
  ['ignoreMissingMigrations', 'false'],
  ['ignoreIgnoredMigrations', 'false'],
  ['ignorePendingMigrations', 'false'],
])

const CURES: readonly (readonly [RegExp, string])[] = [
  [/^initSql$/, 'Move its SQL to afterConnect.sql, beside the migrations.'],
  [/^callbackLocations$/, 'Add those folders to locations.'],
  [/^(?:callbacks|resolvers|migrationResolvers)$/, 'tusq runs no Java. Write that work in SQL.'],
  [/^jdbcProperties\./, 'Make it a parameter of the URL.'],
  [/^ignore\w+Migrations$/, 'Use ignoreMigrationPatterns.'],
  [/^group$/, 'Each file has a transaction of its own. Join the files that belong together.'],
  [/^executeInTransaction$/, 'Set it in the .conf of each file that needs it.'],
  [/Migration(?:Prefix|Separator|Suffixes)$/, 'Name the files V<version>__<description>.sql.'],
  [/^placeholder(?:Prefix|Suffix|Separator)$/, `Write placeholders as \${name}.`],
]

/** What to do about a setting that tusq lacks. Nothing if it would change nothing. */
export function cureForLacking(name: string, text: string): string | undefined {
  const [family = ''] = name.split('.')
  // Alone, `resolvers` lists Java classes.
  if (WITHOUT_EFFECT.has(family) && name !== 'resolvers') return undefined
  if (text === '' && !FIXED_VALUES.has(name)) return undefined
  if (FIXED_VALUES.get(name) === text) return undefined
  const [, cure] = CURES.find(([pattern]) => pattern.test(name)) ?? []
  return cure ? `${cure} Then take it out.` : 'Check its spelling, or take it out.'
}
