// Gives indexes, constraints and sequences their declared names, and frees the names that are wanted.
import { quoteName } from '../../../common/quote.js'
import { fitted } from '../../ddl/usual-names.js'
import { addMoves, type Move } from '../moves.js'
import { keyOf, sibling } from '../names.js'
import { goneFrom, type Pair, pairsOf } from '../pairs.js'
import type { Named, Part, Sequence, Table } from '../shapes.js'
import type { Writing } from './writing.js'

function asideName(
  { schema, name }: Pick<Named, 'schema' | 'name'>,
  id: string | null,
  writing: Writing,
): string {
  if (!writing.wanted.has({ schema, name })) return name
  const aside = writing.names.take(schema, fitted([name], 'old'))
  writing.movedAside.set(id, aside)
  return aside
}

function partMove(table: Table, part: Part, to: string): Move {
  const statement = (from: string, name: string): string =>
    part.kind === 'index'
      ? `ALTER INDEX ${sibling(table, from).sql} RENAME TO ${quoteName(name)}`
      : `ALTER TABLE ${table.sql} RENAME CONSTRAINT ${quoteName(from)} TO ${quoteName(name)}`
  return { scope: table.schema, from: part.name, to, statement }
}

function partMoves({ before, after }: Pair<Table>, writing: Writing): Move[] {
  const { impact } = writing
  const { schema } = after
  const staying = pairsOf(before.parts, after.parts).filter(pair => !impact.isStale(pair.before))
  const adopted = after.parts.flatMap(key => {
    const index = impact.adopted.get(key)
    return index ? partMove(after, index, key.name) : []
  })
  const lingering = goneFrom(before.parts, after.parts).filter(part => {
    return part.index && impact.lingers(part)
  })
  return [
    ...lingering.map(part => {
      const move = partMove(after, part, asideName({ schema, name: part.name }, part.id, writing))
      return { ...move, reason: 'It serves under another name until its successor is built.' }
    }),
    ...staying.map(pair => partMove(after, pair.before, pair.after.name)),
    ...adopted,
  ]
}

function sequenceMove(sequence: Sequence, to: string): Move {
  const statement = (from: string, name: string): string =>
    `ALTER SEQUENCE ${sibling(sequence, from).sql} RENAME TO ${quoteName(name)}`
  return { scope: sequence.schema, from: sequence.name, to, statement }
}

function sequenceMoves(writing: Writing): Move[] {
  const { actual, target, impact, surroundings } = writing
  const identities = ({ columns }: Table): Sequence[] =>
    columns.flatMap(({ identity, sequence }) => (identity && sequence) || [])
  const before = [...actual.sequences, ...impact.tables.flatMap(pair => identities(pair.before))]
  const after = [...target.sequences, ...impact.tables.flatMap(pair => identities(pair.after))]
  const tables = new Set(impact.tables.map(pair => keyOf(pair.before)))
  const departing = goneFrom(before, after).filter(
    ({ owner }) => !owner || tables.has(keyOf(owner.table)),
  )
  return [
    ...departing.map(sequence => sequenceMove(sequence, asideName(sequence, sequence.id, writing))),
    ...pairsOf(before, after).flatMap(({ before: old, after: now }) => {
      if (old.name === now.name) return []
      return { ...sequenceMove(old, now.name), warnings: surroundings.routines.warnings(old.name) }
    }),
  ]
}

export function writeRenaming(writing: Writing): void {
  const moves = [
    ...writing.impact.tables.flatMap(pair => partMoves(pair, writing)),
    ...sequenceMoves(writing),
  ]
  addMoves(
    writing.steps,
    'rename parts',
    moves.filter(move => move.from !== move.to),
  )
}
