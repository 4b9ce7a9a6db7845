// Any statement, for the oracles that do not mind which.
import type { Context } from './context.js'
import { perhapsMapped } from './selections.js'
import type { Shape } from './shapes.js'
import { write } from './writes.js'

export interface AnyStatement {
  readonly code: string
  /** What it returns, if anything. */
  readonly shape?: Shape
  readonly isOrdered: boolean
  /** The model of the table that it changes. */
  readonly target?: string
}

export function anyStatement(context: Context): AnyStatement {
  const { choose, tables } = context
  const statement = choose.oneOf<AnyStatement>({
    select: [3, () => perhapsMapped(context, context.select(context, { mayLock: true }))],
    write: [
      1,
      () => {
        const table = choose.pick(tables)
        return { ...write(context, table), isOrdered: false, target: table.name }
      },
    ],
  })
  const schema = choose.chance(0.05) ? ".withSchema('public')" : ''
  return { ...statement, code: statement.code + schema }
}

/** The fields by which an oracle observes the statement. */
export function observation({ isOrdered, target }: AnyStatement) {
  return { isOrdered: `${isOrdered}`, stored: target ? `sql.select(${target})` : 'undefined' }
}
