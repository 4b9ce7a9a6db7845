// The steps behind a select's methods. Each takes a state and gives a new one.
import type { Node, OrderNode } from '../../ast/expression.js'
import {
  call,
  copySelect,
  fromItem,
  list,
  NO_COLUMNS,
  type SelectDraft,
  selectNode,
  TRUE,
} from '../../ast/nodes.js'
import type { JoinType, SelectNode } from '../../ast/statement.js'
import { replaceParts } from '../../ast/walk.js'
import { BuildError } from '../../common/errors.js'
import { toRequiredFilter } from '../../expr/conditions.js'
import { orderNode } from '../../expr/ordering.js'
import { project, typedColumns } from '../project.js'
import { entriesOf, itemOf, onlyEntry, Scope, withNulls } from '../source/scope.js'
import { viewOf } from '../source/view.js'
import { isCount } from './as-value.js'
import { projectScope } from './whole-scope.js'

export interface SelectState {
  /** Its projection is `NO_COLUMNS` until `cols` is called. */
  readonly node: SelectNode
  readonly scope: Scope
}

export function startSelect(from: readonly unknown[], projection = NO_COLUMNS): SelectState {
  const entries = from.length > 0 ? entriesOf(from[0]) : []
  // A comma binds more loosely than a later JOIN, whose condition could not see across it.
  const items = entries.map(({ source, table }, index) => {
    return fromItem(source.relation, table, index > 0 ? 'CROSS JOIN' : undefined)
  })
  return { node: selectNode(items, projection), scope: new Scope(entries) }
}

/**
 * A copy of the state, for one clause to change. A builder that is used inside its own callback
 * gets new appearances of its tables, or else the outer query's columns would mean the inner one's.
 */
export function draftOf({ node, scope }: SelectState): { node: SelectDraft; scope: Scope } {
  if (!scope.isInUse) return { node: copySelect(node), scope }
  const [renewed, replacements] = scope.renewed()
  const draft = copySelect(replaceParts(node, replacements))
  return { node: draft, scope: draft.summary ? renewed.summarized(viewOf(draft.summary)) : renewed }
}

export function finish({ node, scope }: SelectState): SelectNode {
  if (node.projection !== NO_COLUMNS) return node
  const finished = copySelect(node)
  finished.projection = projectScope(scope)
  return finished
}

/** The row that is selected so far, as it was before any `map`. */
export function selectedRow({ node, scope }: SelectState): unknown {
  if (node.projection === NO_COLUMNS) return scope.value
  let { shape } = node.projection
  while (shape.kind === 'mapped') shape = shape.shape
  return viewOf({ columns: node.projection.columns, shape })
}

export function checkNotSummarized({ summary }: SelectNode, clause: string): void {
  if (!summary) return
  throw new BuildError(
    `${clause} cannot follow summarize. Select from this query, as from a table.`,
  )
}

function checkNoColumns({ node }: SelectState, clause: string): void {
  if (node.projection === NO_COLUMNS || isCount(node)) return
  throw new BuildError(`${clause} makes columns nullable, so call it before cols and map.`)
}

export function addJoin(
  previous: SelectState,
  join: JoinType,
  source: unknown,
  on: unknown,
  isLateral = false,
): SelectState {
  const { node, scope } = draftOf(previous)
  checkNotSummarized(node, 'A join')
  if (scope.entries.length === 0) throw new BuildError('Give sql.select a table to join to.')
  const nullsEarlier = join === 'RIGHT JOIN' || join === 'FULL JOIN'
  if (nullsEarlier) {
    checkNoColumns(previous, `A ${join}`)
    node.orderBy = node.orderBy.map(asNullable)
    node.rowKeys = node.rowKeys.map(asNullable)
  }

  const entry = onlyEntry(isLateral ? scope.call(source) : source, 'A join')
  // The condition sees only rows that are there.
  const matched = scope.add([entry])
  let condition: Node | undefined
  if (isLateral && on === undefined) condition = join === 'CROSS JOIN' ? undefined : TRUE
  else if (join !== 'CROSS JOIN') condition = toRequiredFilter(matched.call(on), 'A join')

  const earlier = nullsEarlier ? scope.withNulls('join') : scope
  const added = join === 'LEFT JOIN' || join === 'FULL JOIN' ? withNulls(entry, 'join') : entry
  const { relation, table } = itemOf(entry)
  // A spread would copy item by item, which shows in a long chain of joins.
  const item = { relation, table, join, isLateral, on: condition }
  node.from = node.from.toSpliced(node.from.length, 0, item)
  return { node, scope: earlier === scope && added === entry ? matched : earlier.add([added]) }
}

/** Keys are expressions, or whole tables or objects of them. */
export function keysOf(selection: unknown): readonly Node[] {
  return project(selection).columns
}

/** As `keysOf`, for the keys that tell a select's rows apart. It notes them in the draft. */
export function addRowKeys(draft: SelectDraft, selection: unknown, clause: string): Node[] {
  if (clause !== 'distinctOn') checkNotSummarized(draft, clause)
  const keys = typedColumns(project(selection)).map(key => orderNode(key, undefined, clause))
  draft.rowKeys = draft.rowKeys.concat(keys)
  return keys.map(key => key.node)
}

function asNullable(key: OrderNode): OrderNode {
  return { ...key, isNullable: true }
}

export function addGroupingSets(
  previous: SelectState,
  form: 'ROLLUP' | 'CUBE' | 'GROUPING SETS',
  callback: unknown,
): SelectState {
  checkNoColumns(previous, form)
  const { node, scope } = draftOf(previous)
  const items = [scope.call(callback)].flat().map(item => {
    const keys = addRowKeys(node, item, form)
    return keys.length === 1 && keys[0] ? keys[0] : list(keys)
  })
  node.groupBy = [...node.groupBy, call(form, items)]
  return { node, scope: scope.withNulls('grouping') }
}
