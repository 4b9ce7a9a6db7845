import type { Call } from '../call.js'
import { command } from '../statement/command.js'
import { sendIn } from '../statement/send.js'
import type { Frame } from './frame.js'
import type { Setting } from './options.js'

const SET_LOCAL = 'SELECT current_setting($1, true), set_config($1, $2, true)'

/** Sets each one until the transaction ends, and gives the values that they had. */
export function applySettings(
  call: Call,
  frame: Frame,
  settings: readonly Setting[],
): Promise<Setting[]> {
  const previous = settings.map(async ([name, value]): Promise<Setting> => {
    const [row] = (await sendIn(call, frame, command(SET_LOCAL, [name, value]))).cells()
    return [name, row?.[0] ?? null]
  })
  return Promise.all(previous)
}
