import type { OptionalShape, Shape, ValueShape } from '../ast/projection.js'
import { DecodeError } from '../errors.js'
import { Mismatch } from '../types/codecs/codec.js'
import { setOwn } from '../values.js'
import type { Cells, RowReader } from './compiled.js'

function decodeError(error: unknown, { key, label, index, type }: ValueShape): DecodeError {
  // A nested row's error names its own column.
  if (error instanceof DecodeError) return error
  const problem = `Cannot read ${label ?? key ?? `column ${index + 1}`} as ${type.name}`
  if (!(error instanceof Mismatch)) {
    return new DecodeError(`${problem}: its own conversion threw.`, { cause: error })
  }
  return new DecodeError(`${problem}: ${error.message}. Declare it as the database has it.`)
}

function readValue(shape: ValueShape, cells: Cells): unknown {
  const cell = cells[shape.index]
  if (cell === null || cell === undefined) {
    if (shape.isNullable) return null
    throw decodeError(new Mismatch('it is NULL, so it needs .nullable()'), shape)
  }
  try {
    return shape.type.decode(cell)
  } catch (error) {
    throw decodeError(error, shape)
  }
}

function isPresent({ marker, start, end }: OptionalShape, cells: Cells): boolean {
  if (marker !== undefined) return cells[marker] === 't'
  for (let index = start; index < end; index++) if (cells[index] !== null) return true
  return false
}

function readShape(shape: Shape, cells: Cells): unknown {
  switch (shape.kind) {
    case 'value':
      return readValue(shape, cells)
    case 'object': {
      const row = {}
      let index = 0
      for (const field of shape.fields)
        setOwn(row, shape.keys[index++] ?? '', readShape(field, cells))
      return row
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

class ShapeReader implements RowReader {
  constructor(
    private readonly shape: Shape,
    readonly checkColumns: RowReader['checkColumns'],
  ) {}

  read(cells: Cells): unknown {
    return readShape(this.shape, cells)
  }

  forManyRows(): ((cells: Cells) => unknown) | undefined {
    return callsUserCode(this.shape) ? undefined : cells => this.read(cells)
  }
}

export function rowReader(shape: Shape, checkColumns?: RowReader['checkColumns']): RowReader {
  return new ShapeReader(shape, checkColumns)
}
