// The codec of timestamps reads every form that there is, and takes longer than all the rest of a
// row. So the drivers that hand us strings get the usual form read here, and leave it the odd ones.
import { parseCommon } from '../../types/codecs/common-timestamps.js'
import * as pg from '../../types/pg.js'
import type { Request } from './adapter.js'

/** The cells of a row, which the adapter has made and may change. */
export type OnCells = (cells: unknown[]) => void

const codes = new Uint8Array('0000-00-00 00:00:00.000000+00:00'.length)

function dateOrText(text: string, hasZone: boolean): Date | string {
  if (text.length > codes.length) return text
  // A wider character must not wrap around to a digit.
  for (let at = 0; at < text.length; at++) codes[at] = Math.min(text.charCodeAt(at), 255)
  const time = parseCommon(codes, 0, text.length, hasZone)
  return Number.isNaN(time) ? text : new Date(time)
}

function isTimestamp(decoder: unknown): boolean {
  return decoder === pg.timestamptz.decode || decoder === pg.timestamp.decode
}

/** The request's `onRow`, which gets its timestamps as Dates. */
export function withDates({ decoders, onRow }: Request): OnCells {
  if (!decoders?.some(isTimestamp)) return onRow
  return cells => {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index]
      if (typeof cell !== 'string' || !isTimestamp(decoders[index])) continue
      cells[index] = dateOrText(cell, decoders[index] === pg.timestamptz.decode)
    }
    onRow(cells)
  }
}
