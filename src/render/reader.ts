import {
  type Aliases,
  type OptionalShape,
  type Shape,
  type ValueShape,
  valuesOf,
} from '../ast/projection.js'
import { BuildError, DecodeError } from '../common/errors.js'
import { setOwn } from '../common/js-values.js'
import { Mismatch } from '../types/codecs/codec.js'
import type { ReadCells, RowReader } from './compiled.js'

export type Read = (cells: ReadCells) => unknown

function decodeError(error: unknown, { key, label, index, type }: ValueShape): DecodeError {
  // A nested row's error names its own column.
  if (error instanceof DecodeError) return error
  const problem = `Cannot read ${label ?? key ?? `column ${index + 1}`} as ${type.name}`
  if (!(error instanceof Mismatch)) {
    return new DecodeError(`${problem}: its own conversion threw.`, { cause: error })
  }
  return new DecodeError(`${problem}: ${error.message}. Declare it as the database has it.`)
}

function readValue(shape: ValueShape, cells: ReadCells): unknown {
  const cell = cells[shape.index]
  if (cell === null || cell === undefined) {
    if (shape.isNullable) return null
    throw decodeError(new Mismatch('it is NULL, so it needs .nullable()'), shape)
  }
  const { decode, definition } = shape.type
  try {
    if (typeof cell === 'string') return decode(cell)
    // Nested rows may have been parsed along with their parent's, but are not yet decoded.
    return definition.decodeParsed ? definition.decodeParsed(cell) : cell
  } catch (error) {
    throw decodeError(error, shape)
  }
}

function isPresent({ marker, start, end }: OptionalShape, cells: ReadCells): boolean {
  if (marker !== undefined) return cells[marker] === 't'
  for (let index = start; index < end; index++) if (cells[index] !== null) return true
  return false
}

/** They are not enumerable, so a row that is spread or sent as JSON has each column once. */
export function withAliases(row: Record<string, unknown>, aliases: Aliases): unknown {
  for (const [alias, key] of aliases) {
    Object.defineProperty(row, alias, { value: row[key], writable: true, configurable: true })
  }
  return row
}

function readShape(shape: Shape, cells: ReadCells): unknown {
  switch (shape.kind) {
    case 'value':
      return readValue(shape, cells)
    case 'object': {
      const row = {}
      let index = 0
      for (const field of shape.fields) {
        setOwn(row, shape.keys[index++] ?? '', readShape(field, cells))
      }
      return shape.aliases ? withAliases(row, shape.aliases) : row
    }
    case 'tuple':
      return shape.fields.map(field => readShape(field, cells))
    case 'optional':
      return isPresent(shape, cells) ? readShape(shape.shape, cells) : null
    case 'mapped':
      return shape.map(readShape(shape.shape, cells))
  }
}

export function callsUserCode(shape: Shape): boolean {
  if (shape.kind === 'value') return Boolean(shape.type.definition.isMapped)
  if ('fields' in shape) return shape.fields.some(callsUserCode)
  return shape.kind === 'mapped' || callsUserCode(shape.shape)
}

/** After this many rows, generating a reader pays. */
const MANY_ROWS = 16

let generate: ((shape: Shape) => Read | undefined) | undefined

/** The driver hands in the generator, so that a program that only renders does not bundle it. */
export function generateReadersWith(generator: typeof generate): void {
  generate = generator
}

class ShapeReader implements RowReader {
  readonly decoders: unknown[] = []
  readonly #shape: Shape
  #count = 0
  #generated: Read | undefined

  constructor(
    shape: Shape,
    readonly declaredKeys: RowReader['declaredKeys'],
  ) {
    this.#shape = shape
    for (const { index, type } of valuesOf(shape)) {
      if (type.definition.unreadable) throw new BuildError(type.definition.unreadable)
      this.decoders[index] = type.decode
    }
  }

  get callsUserCode(): boolean {
    return callsUserCode(this.#shape)
  }

  read(cells: ReadCells): unknown {
    if (this.#generated) {
      try {
        return this.#generated(cells)
      } catch {
        // Read again below, to say what is wrong.
      }
    } else if (++this.#count === MANY_ROWS) {
      this.#generated = generate?.(this.#shape)
    }
    return readShape(this.#shape, cells)
  }
}

const shared = new WeakMap<Shape, RowReader>()

/** Gives all statements with this very shape one reader. */
export function shareReader(shape: Shape): void {
  shared.set(shape, rowReader(shape))
}

export function rowReader(shape: Shape, declaredKeys?: RowReader['declaredKeys']): RowReader {
  return shared.get(shape) ?? new ShapeReader(shape, declaredKeys)
}
