// A row reader that is written out for one shape. It throws on a bad row, but cannot say why.
import { type Shape, valuesOf } from '../ast/projection.js'
import { Code, keyCode } from '../common/generated-code.js'
import { callsUserCode, type Read, withAliases } from './reader.js'

function refuseNull(): never {
  throw new Error('An unexpected NULL')
}

function codeOf(shape: Shape, code: Code): string {
  switch (shape.kind) {
    case 'value': {
      const cell = `cells[${shape.index}]`
      const whenNull = shape.isNullable ? 'null' : `${code.constant(refuseNull)}()`
      const decoded = `${code.constant(shape.type.decode)}(${cell})`
      const { decodeParsed } = shape.type.definition
      const parsed = decodeParsed ? `${code.constant(decodeParsed)}(${cell})` : cell
      const value = `typeof ${cell} === 'string' ? ${decoded} : ${parsed}`
      return `${cell} == null ? ${whenNull} : ${value}`
    }
    case 'object': {
      const fields = shape.fields.map((field, index) => {
        return `${keyCode(shape.keys[index] ?? '')}: ${codeOf(field, code)}`
      })
      const row = `({ ${fields.join(', ')} })`
      return shape.aliases
        ? `${code.constant(withAliases)}(${row}, ${code.constant(shape.aliases)})`
        : row
    }
    case 'tuple':
      return `[${shape.fields.map(field => codeOf(field, code)).join(', ')}]`
    case 'optional': {
      const filled = Array.from({ length: shape.end - shape.start }, (_, offset) => {
        return `cells[${shape.start + offset}] !== null`
      })
      const isPresent =
        shape.marker === undefined ? filled.join(' || ') : `cells[${shape.marker}] === 't'`
      return `${isPresent} ? (${codeOf(shape.shape, code)}) : null`
    }
    case 'mapped':
      return `${code.constant(shape.map)}(${codeOf(shape.shape, code)})`
  }
}

/** Nothing where the runtime forbids generating code, or where a second try would run users' code. */
export function generateReader(shape: Shape): Read | undefined {
  if (callsUserCode(shape)) return undefined
  const code = new Code()
  const kinds = valuesOf(shape).map(({ type }) => type.kind)
  return code.evaluate(`cells => ${codeOf(shape, code)}`, kinds.join())
}
