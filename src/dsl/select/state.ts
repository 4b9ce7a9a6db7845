// The steps behind a select's methods. Each takes a state and gives a new one.
import type { Node } from '../../ast/expression.js'
import { call, list, NO_COLUMNS, selectNode, TRUE } from '../../ast/nodes.js'
import type { JoinType, SelectNode } from '../../ast/statement.js'
import { replaceTables } from '../../ast/walk.js'
import { BuildError } from '../../errors.js'
import { toRequiredFilter } from '../../expr/conditions.js'
import { project } from '../project.js'
import { entriesOf, itemOf, onlyEntry, Scope, withNulls } from '../scope.js'
import { isCount } from './as-value.js'

export interface SelectState {
  /** Its projection is `NO_COLUMNS` until `cols` is called. */
  readonly node: SelectNode
  readonly scope: Scope
}

export function startSelect(from: readonly unknown[]): SelectState {
  const entries = from.length > 0 ? entriesOf(from[0]) : []
  const items = entries.map(itemOf)
  // A comma binds more loosely than a later JOIN, whose condition could not see across it.
  for (const [index, item] of items.entries()) {
    if (index > 0) items[index] = { ...item, join: 'CROSS JOIN' }
  }
  return { node: selectNode(items, NO_COLUMNS), scope: new Scope(entries) }
}

/**
 * The state to run a callback on. A builder that is used inside its own callback gets new
 * appearances of its tables, or else the outer query's columns would mean the inner one's.
 */
export function forCallback(state: SelectState): SelectState {
  if (!state.scope.isInUse) return state
  const [scope, replacements] = state.scope.renewed()
  return { node: replaceTables(state.node, replacements), scope }
}

export function finish({ node, scope }: SelectState): SelectNode {
  return node.projection === NO_COLUMNS ? { ...node, projection: project(scope.value) } : node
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
  const { node, scope } = forCallback(previous)
  if (scope.entries.length === 0) throw new BuildError('Give sql.select a table to join to.')
  const nullsEarlier = join === 'RIGHT JOIN' || join === 'FULL JOIN'
  if (nullsEarlier) checkNoColumns(previous, `A ${join}`)

  const entry = onlyEntry(isLateral ? scope.call(source) : source, 'A join')
  // The condition sees only rows that are there.
  const matched = scope.add([entry])
  let condition: Node | undefined
  if (isLateral && on === undefined) condition = join === 'CROSS JOIN' ? undefined : TRUE
  else if (join !== 'CROSS JOIN') condition = toRequiredFilter(matched.call(on), 'A join')

  const earlier = nullsEarlier ? scope.withNulls('join') : scope
  const added = join === 'LEFT JOIN' || join === 'FULL JOIN' ? withNulls(entry, 'join') : entry
  return {
    node: { ...node, from: [...node.from, { ...itemOf(entry), join, isLateral, on: condition }] },
    scope: earlier === scope && added === entry ? matched : earlier.add([added]),
  }
}

/** Keys are expressions, or whole tables or objects of them. */
export function keysOf(selection: unknown): readonly Node[] {
  return project(selection).columns
}

export function addGroupingSets(
  previous: SelectState,
  form: 'ROLLUP' | 'CUBE' | 'GROUPING SETS',
  callback: unknown,
): SelectState {
  checkNoColumns(previous, form)
  const { node, scope } = forCallback(previous)
  const items = [scope.call(callback)].flat().map(item => {
    const keys = keysOf(item)
    return keys.length === 1 && keys[0] ? keys[0] : list(keys)
  })
  const groupBy = [...node.groupBy, call(form, items)]
  return { node: { ...node, groupBy }, scope: scope.withNulls('grouping') }
}
