// What a part of the grammar knows of the place where its code will stand.
import type { Choices } from '../engine/choices.js'
import type { Selection, Shape, Term } from './shapes.js'
import type { Table } from './tables.js'

/** What the build under test, or the server, may be too old for. */
export type Capability = 'after 0.1.0' | 'PostgreSQL 18'

export interface Scope {
  /** The expressions that can be named here. */
  readonly terms: readonly Term[]
  /** Whole sources, and the members of models. */
  readonly wholes: readonly Selection[]
  /** Sort keys by which only rows that are alike in every way tie. */
  readonly identity: readonly string[]
  /** In a grouped select, what its aggregates see. */
  readonly ungrouped?: Scope
  readonly allowsWindows?: boolean
}

export interface Select {
  readonly code: string
  readonly shape: Shape
  /** Whether the order of its rows is settled. */
  readonly isOrdered: boolean
}

export interface Wishes {
  /** It selects what may stand for this shape. */
  readonly like?: Shape
  /** Its values have exactly the types of `like`. */
  readonly isExact?: boolean
  readonly isOrdered?: boolean
  /** Its order need not settle ties. */
  readonly mayTie?: boolean
  /** It is a statement of its own, which may lock rows. */
  readonly mayLock?: boolean
  /** It has no limit and no offset. */
  readonly isWhole?: boolean
  /** It has no nested rows. */
  readonly isFlat?: boolean
}

export interface Context {
  readonly choose: Choices
  readonly tables: readonly Table[]
  readonly offers: ReadonlySet<Capability>
  readonly scope: Scope
  /** The columns of the statements around this one. */
  readonly outer: readonly Term[]
  /** How many statements are around this one. */
  readonly level: number
  /** How much deeper the code may nest. */
  readonly room: number
  /** Selects hold expressions and expressions hold selects, so these are handed down. */
  readonly select: (context: Context, wishes?: Wishes) => Select
  readonly count: (context: Context) => string
}

export const emptyScope: Scope = { terms: [], wholes: [], identity: [] }

/** The weight of something that 0.1.0 does not have, which is 0 when that is under test. */
export function later({ offers }: Context, weight: number): number {
  return offers.has('after 0.1.0') ? weight : 0
}

function isColumn(term: Term): boolean {
  return !/[(«]/.test(term.name)
}

/** The context of a statement inside this one. Of a group's keys, SQL lets it see only columns. */
export function inside(context: Context): Context {
  const { scope, outer, level, room } = context
  return {
    ...context,
    scope: emptyScope,
    outer: [...scope.terms.filter(isColumn), ...outer],
    level: level + 1,
    room: room - 1,
  }
}
