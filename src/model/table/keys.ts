// The keys of an index, of an exclusion constraint and of a partitioned table.
import type { Node } from '../../ast/expression.js'
import { BuildError } from '../../common/errors.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import { isOperatorSymbol } from '../../common/quote.js'
import { checkExpression } from '../../expr/operand.js'
import { Ordering } from '../../expr/ordering.js'
import { Fragment, type Typed } from '../../expr/typed.js'
import { type ObjectName, qualifiedName } from '../names.js'
import type { CollationChoice } from '../objects/collation.js'
import type { KeyBlueprint } from './blueprint.js'
import { columnIn, type Scope, type StorageParameters, settingsOf } from './scope.js'

/** The options of a table builder's `key`. */
export interface KeyOptions {
  /** The operator class, such as `'gin_trgm_ops'`. */
  readonly opclass?: ObjectName
  readonly opclassOptions?: StorageParameters
  readonly collation?: CollationChoice
  readonly order?: 'asc' | 'desc'
  readonly nulls?: 'first' | 'last'
}

/** A key with its options, as a table builder's `key` gives. */
export class KeyWithOptions {
  declare readonly '~key': true

  /** @internal */ readonly blueprint: KeyBlueprint

  /** @internal */
  constructor(blueprint: KeyBlueprint) {
    this.blueprint = blueprint
  }
}

/** A column or an expression, alone or with its direction or its options. */
export type IndexKey = Typed | Fragment | Ordering | KeyWithOptions

export function direction(isDescending: boolean, nulls: KeyBlueprint['nulls']): KeyBlueprint {
  return { isDescending, nulls: nulls === (isDescending ? 'first' : 'last') ? undefined : nulls }
}

function orderOf({ node }: Ordering): KeyBlueprint {
  const nulls = node.nulls && (node.nulls === 'FIRST' ? 'first' : 'last')
  return direction(node.direction === 'DESC', nulls)
}

function subjectOf(scope: Scope, node: Node): KeyBlueprint {
  const column = columnIn(scope.model, node)
  return column === undefined ? { expression: scope.sqlOf(node) } : { column }
}

export function keyOf(scope: Scope, key: IndexKey, owner: string): KeyBlueprint {
  if (key instanceof KeyWithOptions) return key.blueprint
  if (key instanceof Ordering) return { ...subjectOf(scope, key.node.node), ...orderOf(key) }
  return subjectOf(scope, (key instanceof Fragment ? key : checkExpression(key, owner)).node)
}

export function keyWith(scope: Scope, key: Typed | Fragment, options: KeyOptions): KeyWithOptions {
  checkOptions(options, ['opclass', 'opclassOptions', 'collation', 'order', 'nulls'], 'key')
  const { opclass, opclassOptions, collation, order = 'asc', nulls } = options
  if (opclassOptions && opclass === undefined) {
    throw new BuildError('opclassOptions are those of an operator class. Name it in opclass.')
  }
  if (key instanceof Ordering) {
    throw new BuildError("key takes its direction as an option, as in { order: 'desc' }.")
  }
  return new KeyWithOptions({
    ...keyOf(scope, key, 'key'),
    ...direction(
      oneOf(order, ['asc', 'desc'], 'order') === 'desc',
      nulls && oneOf(nulls, ['first', 'last'] as const, 'nulls'),
    ),
    collation: collation === undefined ? undefined : scope.collationOf(collation),
    opclass: opclass === undefined ? undefined : qualifiedName(opclass),
    opclassOptions: opclassOptions && settingsOf(opclassOptions, 'opclassOptions'),
  })
}

/** A key of an exclusion constraint, and the operator by which two rows conflict. */
export type ExclusionKey = readonly [key: IndexKey, operator: string | Fragment]

export function exclusionKeyOf(scope: Scope, pair: ExclusionKey): KeyBlueprint {
  const [key, operator] = Array.isArray(pair) ? pair : []
  if (!key || !(operator instanceof Fragment || isOperatorSymbol(operator))) {
    throw new BuildError("exclude takes pairs of a key and an operator, such as [b.during, '&&'].")
  }
  const operatorSql = operator instanceof Fragment ? scope.sqlOf(operator.node) : operator
  return { ...keyOf(scope, key, 'exclude'), operator: operatorSql }
}
