// Takes hand-written views, functions, triggers and policies out of the way, and puts them back.
import { flag } from '../answers.js'
import type { Dependent } from '../dependents/definitions.js'
import { byId } from '../names.js'
import type { Writing } from './writing.js'

/** Only its own name lets it go, as no model could have declared it. */
function askToDrop({ kind, path }: Dependent, { answers, family }: Writing): void {
  // After a rename, it may well be that nothing is dropped.
  if (answers.says('drop', path) || answers.mayRename) return
  const [schema = '', own = ''] = path
  const name = answers.spell(path)
  const problem =
    kind.endsWith('VIEW') && family.find({ schema, name: own })
      ? 'has the model of a table. Give the model view: true, or drop the view.'
      : 'uses something that is dropped. Change it in a migration of your own first, or drop it too.'
  answers.ask(`The ${kind.toLowerCase()} ${name} ${problem}`, [flag('drop', name)])
}

function warningsFor({ kind, path, create }: Dependent): string[] {
  if (kind !== 'MATERIALIZED VIEW') return []
  const name = path.at(-1)
  return create[0]?.endsWith('WITH NO DATA')
    ? [`Leaves ${name} empty, as the migrations do. Refresh it afterwards.`]
    : [`Computes ${name} afresh, which takes as long as a refresh.`]
}

/**
 * `dependents` is in an order in which they can be dropped. With `mayBeAbsent`, a repeatable
 * migration may have made them, and on a new database that runs after this one.
 */
export function writeDependents(
  dependents: readonly Dependent[],
  mayBeAbsent: boolean,
  writing: Writing,
): void {
  const { impact, steps, surroundings } = writing
  const { graph } = surroundings
  const onViews = graph.closure(
    dependents.flatMap(one => (one.kind.endsWith('VIEW') ? one.id : [])),
  )
  // A function of a type alone may be called by a column, so it is back before the columns change.
  const isEarly = ({ id, host }: Dependent): boolean =>
    host === null && !impact.onTables.has(id) && !onViews.has(id)
  const known = byId(dependents)
  const holdingOthers = new Set(
    dependents.flatMap(({ id }) => graph.direct(id).filter(other => known.get(other)?.host !== id)),
  )

  for (const dependent of dependents) {
    const { id, kind, identity, host } = dependent
    const isLost = impact.lost.has(id)
    const isImplied = isLost && (impact.lost.has(`${host}`) || kind === 'STATISTICS')
    if (isLost && !isImplied) askToDrop(dependent, writing)
    // It goes with what it is on, unless it keeps something else from being dropped before that.
    if ((isImplied || known.has(host)) && !holdingOthers.has(id)) continue
    const reason = isLost ? undefined : 'It is in the way of a change, and is made again below.'
    const statement = `DROP ${kind}${mayBeAbsent ? ' IF EXISTS' : ''} ${identity}`
    steps.add(isEarly(dependent) ? 'drop functions' : 'drop views', statement, { reason })
  }
  for (const dependent of dependents.toReversed().filter(({ id }) => !impact.lost.has(id))) {
    const stage = isEarly(dependent) ? 'restore functions' : 'restore views'
    steps.add(stage, dependent.create, { warnings: warningsFor(dependent) })
  }
}
