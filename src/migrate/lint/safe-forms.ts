// For each cause of a rewrite or a scan, how to reach the same end without blocking.
// Whether a statement blocks is seen on the server. Its words only choose among these.

export interface SafeForm {
  readonly effect: 'rewrite' | 'scan'
  /** Matches one of the statement's clauses, as `clausesOf` gives them. */
  readonly cause: RegExp
  readonly advice: string
}

const changesType = /\bALTER (?:COLUMN )?(?:\S+ )?(?:SET DATA )?TYPE \S/

const NEW_COLUMN =
  'Add a column of the new type, keep it filled with a trigger, copy the old values in batches, ' +
  'and swap the two by name.'

const THEN_VALIDATE = 'and run VALIDATE CONSTRAINT in a later file.'

const VALID_CHECK =
  `Add CHECK (column IS NOT NULL) NOT VALID, ${THEN_VALIDATE} ` +
  'Once that check is valid, SET NOT NULL needs no scan.'

export const SAFE_FORMS: readonly SafeForm[] = [
  { effect: 'rewrite', cause: changesType, advice: NEW_COLUMN },
  {
    effect: 'rewrite',
    cause: /\bTYPE (?:PG_CATALOG )?TIMESTAMP(?:TZ)?\b/,
    advice:
      "Between timestamp and timestamptz, if the values are in UTC, SET LOCAL TIME ZONE 'UTC' " +
      'first and give no USING: that needs no rewrite.',
  },
  {
    effect: 'rewrite',
    cause: /\bADD .*\b(?:STORED|IDENTITY|(?:SMALL|BIG)?SERIAL\d?)\b|\bSET EXPRESSION\b/,
    advice:
      'Add a plain column, give new rows their value by a default or a trigger, and fill the old rows in batches.',
  },
  {
    effect: 'rewrite',
    cause: /\bADD (?!.*\bIDENTITY\b).*\bDEFAULT\b/,
    advice:
      'A volatile default, such as gen_random_uuid(), is computed for each row. Add the column ' +
      'without it, then SET DEFAULT, and fill the old rows in batches.',
  },
  {
    effect: 'rewrite',
    cause: /\bADD (?!.*\b(?:DEFAULT|GENERATED|CONSTRAINT|\w*SERIAL\d?)\b)/,
    advice: "If the new column's domain has constraints, use its base type with a NOT VALID check.",
  },
  {
    effect: 'rewrite',
    cause: /^(?:VACUUM|REPACK)\b|\bCLUSTER\b/,
    advice: 'Use a plain VACUUM, or the extension pg_repack, outside the migrations.',
  },
  {
    effect: 'rewrite',
    cause: /\bREFRESH MATERIALIZED\b/,
    advice: 'Use REFRESH MATERIALIZED VIEW CONCURRENTLY, which needs a unique index on the view.',
  },
  {
    effect: 'rewrite',
    cause: /\bSET (?:LOGGED|UNLOGGED|TABLESPACE|ACCESS METHOD)\b/,
    advice:
      'Create a new table as you want it, copy the rows in batches, and swap the two by name.',
  },
  {
    effect: 'scan',
    cause: /\bCREATE (?:UNIQUE )?INDEX\b/,
    advice:
      'Use CREATE INDEX CONCURRENTLY, in a file of its own. For a partitioned table, create the ' +
      'index ON ONLY the parent, build one CONCURRENTLY on each partition, and attach those.',
  },
  {
    effect: 'scan',
    cause: /\bREINDEX\b/,
    advice: 'Use REINDEX ... CONCURRENTLY, in a file of its own.',
  },
  {
    effect: 'scan',
    cause: /\bADD (?:.* )?(?:UNIQUE|PRIMARY KEY)\b(?! USING INDEX (?!TABLESPACE))/,
    advice:
      'Build the index with CREATE UNIQUE INDEX CONCURRENTLY, in a file of its own, and then ' +
      'ADD CONSTRAINT ... USING INDEX.',
  },
  {
    effect: 'scan',
    cause: /\bADD (?:.* )?EXCLUDE\b/,
    advice: 'An exclusion constraint has no form that does not block. Add it at a quiet time.',
  },
  {
    effect: 'scan',
    cause: /\bADD (?:.* )?(?:REFERENCES|CHECK)\b(?!.*\bNOT VALID\b)/,
    advice: `Use ADD CONSTRAINT ... NOT VALID, ${THEN_VALIDATE}`,
  },
  {
    effect: 'scan',
    cause: /\bSET NOT NULL\b|\bPRIMARY KEY USING INDEX\b|\bADD (?:CONSTRAINT \S+ )?NOT NULL\b/,
    advice: VALID_CHECK,
  },
  {
    effect: 'scan',
    cause: /\bADD (?!CONSTRAINT\b|.*\bDEFAULT\b).+ NOT NULL\b/,
    advice: 'With no default, this fails on a table that has rows. Give the column a constant one.',
  },
  {
    effect: 'scan',
    cause: /\bATTACH PARTITION\b|\bPARTITION OF\b/,
    advice:
      'First give the scanned table a check that settles which of its rows are within the ' +
      `bounds. Add it NOT VALID, ${THEN_VALIDATE}`,
  },
  {
    effect: 'scan',
    cause: changesType,
    advice:
      'The indexes and constraints on the column are built and checked again. Drop them first, ' +
      'and bring them back with CONCURRENTLY and NOT VALID.',
  },
]

export const AFTER_LOCK =
  'Move this statement to a later file, so that the lock is released before it starts.'

export const NO_LOCK =
  'Leave it out. Each statement takes the lock that it needs, and SET LOCAL lock_timeout bounds the wait.'

export const IN_GENERAL =
  'Build indexes CONCURRENTLY, add constraints NOT VALID, and keep work that reads a whole ' +
  'table out of a transaction that alters one.'
