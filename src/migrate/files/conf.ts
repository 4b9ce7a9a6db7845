// The `<file>.sql.conf` beside a migration.
import { MigrationError } from '../error.js'
import type { Placeholders } from './placeholders.js'
import type { SourceFile } from './source.js'

export interface FileConf {
  executeInTransaction?: boolean
  placeholderReplacement?: boolean
  shouldExecute?: boolean
  encoding?: string
}

const FLAGS = ['executeInTransaction', 'placeholderReplacement', 'shouldExecute'] as const

/** `true`, `false`, or a comparison such as `prod==prod`. */
function truthOf(text: string): boolean | undefined {
  if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === 'true'
  const [, left, operator, right] = /^([^=!&|()]*)([=!]=)([^=!&|()]*)$/.exec(text) ?? []
  return operator ? (left?.trim() === right?.trim()) === (operator === '==') : undefined
}

export function readConf(source: SourceFile, placeholders: Placeholders): FileConf {
  const file = `${source.path}.conf`
  const conf: FileConf = {}
  const text = placeholders.replace(source.readConf() ?? '', file)
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (/^\s*(?:#|$)/.test(line)) continue
    const [, key, value = ''] = /^\s*(\w+)\s*=(.*)$/.exec(line) ?? []
    const flag = FLAGS.find(name => name === key)
    const truth = truthOf(value.trim())
    if (key === 'encoding') {
      conf.encoding = value.trim()
    } else if (flag && truth !== undefined) {
      conf[flag] = truth
    } else {
      const cure = flag
        ? `${flag} is true, false, or one comparison with == or !=.`
        : `A line is key=value, and the keys are ${FLAGS.join(', ')} and encoding.`
      throw new MigrationError(cure, { file, line: index + 1 })
    }
  }
  return conf
}
