// A live table's partition key and partitions, in the shapes that a blueprint has them.
import { groupBy } from '../../common/group-by.js'
import { oneOf } from '../../common/option-checks.js'
import type { QualifiedName } from '../../model/names.js'
import type {
  BoundBlueprint,
  KeyBlueprint,
  PartitionKeyBlueprint,
} from '../../model/table/blueprint.js'
import type { LiveTable } from '../catalog/shapes.js'
import { inside, nameIn, splitAt } from './printed-sql.js'

function itemsOf(list = ''): string[] {
  return splitAt(inside(list) ?? '', ',')
}

function qualifiedNameIn(text: string | undefined): QualifiedName | undefined {
  const [name, schema] = text === undefined ? [] : splitAt(text, '.').map(nameIn).reverse()
  return name === undefined ? undefined : { schema, name }
}

/** From `key [COLLATE collation] [operator class]`. */
function keyIn(text: string): KeyBlueprint {
  const [subject = '', ...options] = splitAt(text, ' ')
  const [collation, opclass] = options[0] === 'COLLATE' ? options.slice(1) : [undefined, ...options]
  const column = nameIn(subject)
  return {
    ...(column === undefined ? { expression: subject } : { column }),
    collation: qualifiedNameIn(collation),
    opclass: qualifiedNameIn(opclass),
  }
}

export function partitionKeyOf({ partitionKey }: LiveTable): PartitionKeyBlueprint | undefined {
  if (partitionKey === null) return undefined
  const [word = '', keys] = splitAt(partitionKey, ' ')
  const strategy = oneOf(word.toLowerCase(), ['range', 'list', 'hash'] as const, 'A strategy')
  return { strategy, keys: itemsOf(keys).map(keyIn) }
}

/** From `FOR VALUES FROM (...) TO (...)` and its kin. */
export function boundOf({ partitionBound }: LiveTable): BoundBlueprint {
  const [, , word, first, , second] = splitAt(partitionBound ?? '', ' ')
  if (word === 'FROM') return { kind: 'range', from: itemsOf(first), to: itemsOf(second) }
  if (word === 'IN') return { kind: 'list', values: itemsOf(first) }
  if (word !== 'WITH') return { kind: 'default' }
  const [modulus, remainder] = itemsOf(first).map(item => item.split(' ')[1])
  return { kind: 'hash', modulus: Number(modulus), remainder: Number(remainder) }
}

/** The partitions of each table, by its id. A foreign table is not one that DDL could make. */
export function partitionsByParent(
  tables: readonly LiveTable[],
): Map<string | undefined, LiveTable[]> {
  const partitions = tables.filter(table => table.partitionBound !== null && !table.isForeign)
  return groupBy(partitions, partition => partition.parents[0])
}
