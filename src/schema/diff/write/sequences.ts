// The steps for sequences, and for the counters of serial and identity columns.
import { quoteLiteral, quoteName } from '../../../common/quote.js'
import { countingSql, words } from '../../ddl/clauses.js'
import type { Counting } from '../../ddl/shapes.js'
import { accessStatements } from '../dependents/access.js'
import { byId, keyOf, sibling } from '../names.js'
import { goneFrom, type Pair, pairsOf } from '../pairs.js'
import type { Column, Schema, Sequence, Table } from '../shapes.js'
import { commentChange, hasUsualName } from './clauses.js'
import type { Writing } from './writing.js'

const TYPE_NAMES = { int2: 'smallint', int4: 'integer', int8: 'bigint' }
const SERIALS = { int2: 'smallserial', int4: 'serial', int8: 'bigserial' }

function isAscending({ increment = 1n }: Counting): boolean {
  return increment > 0n
}

/** The end that it counts away from. */
function originOf(counting: Counting): bigint {
  return isAscending(counting) ? (counting.min ?? 1n) : (counting.max ?? -1n)
}

function startOf(counting: Counting): bigint {
  return counting.start ?? originOf(counting)
}

/** The condition that a value is not behind a sequence's origin. */
function reaches(value: string, counting: Counting, limit: bigint): string {
  return `${value} ${isAscending(counting) ? '>=' : '<='} ${limit}`
}

/** The new sequences that the word `serial` can make, each with that word, by their keys. */
export function serialWords(actual: Schema, target: Schema): Map<string, string> {
  const existing = byId(actual.tables)
  const columns = target.tables.flatMap(table => table.columns.map(column => ({ table, column })))
  const otherDraws = columns.flatMap(({ column }) => {
    return !column.sequence && column.default?.text.includes('nextval') ? column.default.text : []
  })
  const entries = columns.flatMap(({ table, column }): [string, string][] => {
    const { sequence, identity, isNotNull, type, name } = column
    if (!sequence || sequence.id !== null || identity || !isNotNull) return []
    const isPlain =
      hasUsualName(sequence, table, column) &&
      TYPE_NAMES[sequence.type] === type.typeSql &&
      countingSql(sequence.counting) === '' &&
      !existing.get(table.id)?.columns.some(other => other.name === name) &&
      !otherDraws.some(text => text.includes(sequence.name.replace(/['"].*/s, '')))
    return isPlain ? [[keyOf(sequence), SERIALS[sequence.type]]] : []
  })
  return new Map(entries)
}

/** An identity's sequence follows the type of its column by itself. */
export function alterSequence({ before, after }: Pair<Sequence>, isIdentity = false): string[] {
  const [old, now] = [before.counting, after.counting]
  const turns = isAscending(old) !== isAscending(now)
  const limit = (word: string, value: bigint | undefined): string =>
    value === undefined ? `NO ${word}` : `${word} ${value}`
  const options = words(
    !isIdentity && before.type !== after.type && `AS ${TYPE_NAMES[after.type]}`,
    old.increment !== now.increment && `INCREMENT BY ${now.increment ?? 1}`,
    (turns || old.min !== now.min) && limit('MINVALUE', now.min),
    (turns || old.max !== now.max) && limit('MAXVALUE', now.max),
    startOf(old) !== startOf(now) && `START WITH ${startOf(now)}`,
    turns && 'RESTART',
    old.cache !== now.cache && `CACHE ${now.cache ?? 1}`,
    old.cycle !== now.cycle && (now.cycle ? 'CYCLE' : 'NO CYCLE'),
  )
  if (options === '') return []
  // The server refuses an origin that the sequence has yet to reach, so it skips ahead to it.
  const isAhead = !turns && (originOf(now) - originOf(old)) * (now.increment ?? 1n) > 0n
  const skip =
    `SELECT setval(${quoteLiteral(after.sql)}, ${startOf(now)}, false) FROM ${after.sql}\n` +
    `  WHERE NOT ${reaches('last_value', now, originOf(now))}`
  return [...(isAhead ? [skip] : []), `ALTER SEQUENCE ${after.sql} ${options}`]
}

/** Makes the new sequence of an existing column go on from the old one, or else from its values. */
export function takeOver(table: Table, before: Column, heir: Sequence, writing: Writing): string[] {
  const { actual, movedAside, surroundings } = writing
  const setval = `SELECT setval(${quoteLiteral(heir.sql)}`
  const { counting } = heir
  const former = before.sequence ?? actual.sequences.find(({ id }) => id === before.draws[0])
  if (!former) {
    const last = `${isAscending(counting) ? 'max' : 'min'}(${quoteName(before.name)})`
    return [
      `${setval}, ${last}) FROM ${table.sql} HAVING ${reaches(last, counting, startOf(counting))}`,
    ]
  }
  const source = sibling(former, movedAside.get(former.id) ?? former.name)
  const isSafe = originOf(counting) === originOf(former.counting)
  const condition = !isSafe && `WHERE ${reaches('last_value', counting, originOf(counting))}`
  const access = before.sequence && surroundings.settings.access[`${former.id}`]
  return [
    words(`${setval}, last_value, is_called) FROM ${source.sql}`, condition),
    ...(access ? accessStatements('SEQUENCE', heir.sql, access) : []),
  ]
}

function ownerSql({ owner }: Sequence): string {
  return owner ? `${owner.table.sql}.${quoteName(owner.column)}` : 'NONE'
}

function ownerKey({ owner }: Sequence): string | null {
  return owner && `${keyOf(owner.table)}\0${owner.column}`
}

export function writeSequences(writing: Writing): void {
  const { actual, target, steps, serials, movedAside } = writing
  const own = (sequence: Sequence): void => {
    if (sequence.owner)
      steps.add('link tables', `ALTER SEQUENCE ${sequence.sql} OWNED BY ${ownerSql(sequence)}`)
  }
  for (const sequence of target.sequences.filter(({ id }) => id === null)) {
    if (!serials.has(keyOf(sequence))) {
      const type = sequence.type !== 'int8' && `AS ${TYPE_NAMES[sequence.type]}`
      steps.add(
        'types',
        words('CREATE SEQUENCE', sequence.sql, type, countingSql(sequence.counting)),
      )
      own(sequence)
    }
    steps.add('link tables', commentChange(`SEQUENCE ${sequence.sql}`, null, sequence.comment))
  }
  for (const pair of pairsOf(actual.sequences, target.sequences)) {
    const { before, after } = pair
    if (ownerKey(before) !== ownerKey(after) || goesWithOwner(before, writing)) {
      if (before.owner) steps.add('prepare', `ALTER SEQUENCE ${before.sql} OWNED BY NONE`)
      own(after)
    }
    const warnings =
      isAscending(before.counting) === isAscending(after.counting)
        ? []
        : [`Restarts ${after.name}, as it now counts the other way.`]
    steps.add('types', alterSequence(pair), { warnings })
    steps.add('types', commentChange(`SEQUENCE ${after.sql}`, before.comment, after.comment))
  }
  for (const sequence of goneFrom(actual.sequences, target.sequences)) {
    if (goesWithOwner(sequence, writing)) continue
    steps.add(
      'drop types',
      `DROP SEQUENCE ${sibling(sequence, movedAside.get(sequence.id) ?? sequence.name).sql}`,
    )
  }
}

function goesWithOwner({ owner }: Sequence, { impact }: Writing): boolean {
  if (!owner) return false
  return impact.dropsTable(owner.table) || impact.dropsColumn(owner.table, owner.column)
}
