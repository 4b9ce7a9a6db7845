// Reads the command line, in our spellings and in Flyway's.
import { BuildError } from '../common/errors.js'
import { convert, type Flags, kindOf, placeholderFlag } from './flags.js'

const SHORT_FLAGS = new Map([
  ['h', 'help'],
  ['?', 'help'],
  ['v', 'version'],
])

function nameOf(spelling: string): string {
  const [, placeholder] = /^placeholders\.(.+)/.exec(spelling) ?? []
  if (placeholder) return placeholderFlag(placeholder)
  return (
    SHORT_FLAGS.get(spelling) ?? spelling.replace(/-(\w)/g, (_, letter) => letter.toUpperCase())
  )
}

export function parseArguments(argv: readonly string[]): { words: string[]; flags: Flags } {
  const words: string[] = []
  const flags: Flags = new Map()
  const rest = [...argv]
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    const [, flag, spelling = '', inline] = /^(--?([^=]+))(?:=(.*))?$/s.exec(argument) ?? []
    if (flag === undefined) {
      words.push(argument)
      continue
    }
    const name = nameOf(spelling)
    const kind = kindOf(name)
    if (!kind) throw new BuildError(`${flag} is not a flag that tusq knows. See tusq --help.`)

    const takesNext = kind === 'boolean' ? /^(?:true|false)$/ : /^(?!--?[a-z])/i
    const next = inline === undefined && takesNext.test(rest[0] ?? '--none') ? rest.shift() : inline
    if (next === undefined && kind !== 'boolean') throw new BuildError(`${flag} needs a value.`)
    const value = convert(next ?? 'true', kind, flag)
    const earlier = flags.get(name)
    flags.set(name, Array.isArray(earlier) ? earlier.concat(value) : value)
  }
  return { words, flags }
}
