// The scratch database may be newer than the real server, and so take what that would refuse.
import { BuildError } from '../../common/errors.js'
import { tokensOf } from '../../common/sql-tokens.js'
import type { Runner } from '../../driver/runner.js'
import { sql } from '../../dsl/sql.js'
import type { Step } from '../../schema/diff/steps.js'
import * as pg from '../../types/pg.js'
import { MigrationError } from '../error.js'

export const OLDEST_VERSION = 15

interface Additions {
  readonly functions: readonly string[]
  /** Over a statement in upper case, with its strings and comments taken out. */
  readonly syntax?: RegExp
}

/** What each version added that a table, an index or a view could use. */
const ADDITIONS: Readonly<Record<number, Additions>> = {
  16: {
    functions: [
      ...['any_value', 'array_sample', 'array_shuffle', 'date_add', 'date_subtract', 'erf', 'erfc'],
      ...['json_array', 'json_arrayagg', 'json_objectagg', 'json_agg_strict', 'jsonb_agg_strict'],
      ...['pg_input_is_valid', 'pg_input_error_info', 'random_normal'],
    ],
    syntax:
      /\bIS (?:NOT )?JSON\b|\bSYSTEM_USER\b|\bJSON_OBJECT ?\([^()]*(?: VALUE |[^:]:[^:])|\b(?:0[XOB][\dA-F]+|\d+(?:_\d+)+)\b|\bCOLLATE "?UNICODE\b/,
  },
  17: {
    functions: [
      ...['json_exists', 'json_query', 'json_scalar', 'json_serialize', 'json_table', 'json_value'],
      ...['to_bin', 'to_oct', 'unicode_assigned', 'uuid_extract_timestamp', 'uuid_extract_version'],
      ...['jsonb_populate_record_valid', 'xmltext'],
    ],
    syntax:
      /\bAT LOCAL\b|\bRANDOM ?\( ?[^ )]|\bPG_C_UTF8\b|\bPROVIDER = BUILTIN\b|\bGRANT [A-Z, ]*MAINTAIN\b/,
  },
  18: {
    functions: [
      'array_reverse',
      'array_sort',
      'casefold',
      'crc32',
      'crc32c',
      'gamma',
      'lgamma',
      'uuidv4',
      'uuidv7',
    ],
    syntax: /\) VIRTUAL\b|\bWITHOUT OVERLAPS\b|\bNOT ENFORCED\b|, PERIOD [^,)]|\bPG_UNICODE_FAST\b/,
  },
  19: {
    functions: [
      'error_on_null',
      'multirange_minus_multi',
      'range_minus_multi',
      'tid_block',
      'tid_offset',
    ],
    syntax: /\b(?:OID8|REGDATABASE|IGNORE NULLS|RESPECT NULLS|GROUP BY ALL)\b/,
  },
}

export function checkServerVersion(version: unknown): number {
  if (Number.isInteger(version) && Number(version) >= OLDEST_VERSION && Number(version) < 100)
    return Number(version)
  throw new BuildError(
    `--server-version takes a major version of PostgreSQL, from ${OLDEST_VERSION} on.`,
  )
}

function codeOf(statement: string): string {
  const pieces = Array.from(tokensOf(statement), ({ kind, token }) => {
    if (kind === 'space' || kind === 'comment') return ' '
    return kind === 'quoted' ? "''" : token
  })
  return pieces.join('').toUpperCase()
}

/** Refuses a plan that the real server would. A user's own function may have a newer one's name. */
export async function refuseNewer(
  db: Runner,
  steps: readonly Step[],
  version: number,
): Promise<void> {
  const query = sql`SELECT DISTINCT proname FROM pg_proc WHERE oid >= 16384`.rows({
    proname: pg.text,
  })
  const own = new Set((await db.all(query, { prepare: false })).map(row => row.proname))
  const newer = Object.entries(ADDITIONS)
    .filter(([since]) => Number(since) > version)
    .reverse()
  for (const step of steps) {
    const code = codeOf(step.sql)
    // A name before a parenthesis may also be that of a table.
    const calls = Array.from(
      code.matchAll(/(?<!\b(?:TABLE|ON|REFERENCES) |\.)\b(\w+)\(/g),
      ([, name = '']) => name.toLowerCase(),
    )
    for (const [since, { functions, syntax }] of newer) {
      const call = calls.find(name => functions.includes(name) && !own.has(name))
      const used = call ? `${call}()` : syntax?.exec(code)?.[0].replace(/^[), ]+/, '')
      if (!used) continue
      throw new MigrationError(
        `${used} needs PostgreSQL ${since}, but the files are to run on ${version}. ` +
          `If your server is newer, say so with --server-version ${since}. The statement was:\n${step.sql}`,
      )
    }
  }
}
