import { formatSql, sqlSerializer } from 'tusq/testing'
import { cached } from './cached.js'
import { ddl } from './ddl.js'
import type { Entries } from './entries.js'
import { functions } from './functions.js'
import { keysets } from './keysets.js'
import { operators } from './operators.js'
import { raw } from './raw.js'
import { selects } from './selects.js'
import { writes } from './writes.js'

/** Some of a group's entries, as the snapshots of users show them. */
function formatted(group: Entries, ...names: string[]): Entries {
  const chosen = Object.entries(group).filter(([name]) => names.includes(name))
  return Object.fromEntries(chosen.map(([name, build]) => [name, () => formatSql(build())]))
}

export const corpus: Record<string, Entries> = {
  operators,
  functions,
  selects,
  keysets,
  writes,
  cached,
  raw,
  ddl,
  formatted: {
    ...formatted(operators, 'between', 'case', 'comparisons of containers'),
    ...formatted(functions, 'rows frame'),
    ...formatted(
      selects,
      'where',
      'groupBy and having',
      'joinLateral',
      'forUpdate',
      'recursive',
      'clauses around a set operation',
      'nested in order',
    ),
    ...formatted(
      writes,
      'insert',
      'upsert with a condition',
      'update from',
      'delete using',
      'merge',
    ),
    ...formatted(cached, 'without arguments', 'with all arguments'),
    ...formatted(raw, 'values', 'of several lines'),
    ...formatted(ddl, 'quoted names'),
    serializer: () => sqlSerializer.serialize(selects.where?.(), undefined, '  '),
  },
}
