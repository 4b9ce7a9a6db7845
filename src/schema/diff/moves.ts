import type { Remarks, Stage, Steps } from './steps.js'

/** A change of name. */
export interface Move extends Remarks {
  /** Names can collide only within one. */
  readonly scope: string
  readonly from: string
  readonly to: string
  statement(from: string, to: string): string
}

/** Renames so that no name is taken while it is in use, also where two are exchanged. */
export function addMoves(steps: Steps, stage: Stage, moves: readonly Move[]): void {
  const wanted = new Set(moves.map(({ scope, to }) => `${scope}\0${to}`))
  const pending = moves.map((move, index) => {
    if (!wanted.has(`${move.scope}\0${move.from}`)) return move
    const aside = `tusq_renaming_${index + 1}`
    steps.add(stage, move.statement(move.from, aside))
    return { ...move, from: aside }
  })
  for (const { from, to, statement, reason, warnings } of pending) {
    steps.add(stage, statement(from, to), { reason, warnings })
  }
}
