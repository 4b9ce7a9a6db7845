// Reads `.env`. Not with `util.parseEnv`, which in Node 20 loses the variable after a line of spaces.
import { statSync } from 'node:fs'
import { messageOf } from '../../migrate/error.js'
import { readText } from '../../migrate/files/folders.js'
import type { Environment } from './environment.js'

/** A value in quotes may span lines. One without ends at a comment. */
const assignment =
  /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*(?:(["'`])((?:\\\2|(?!\2).)*)\2(?=[ \t]*(?:#|$))|([^#\n]*))/gms

/** The file is not tusq's own, so one that cannot be read does not stop a command. */
function readDotEnv(warn: (message: string) => void): string {
  // A folder of this name is a Python environment.
  if (!statSync('.env', { throwIfNoEntry: false })?.isFile()) return ''
  try {
    return readText('.env').replace(/\r\n?/g, '\n')
  } catch (error) {
    warn(`${messageOf(error)} Until then, its variables are not read.`)
    return ''
  }
}

/**
 * The variables of `.env` that the environment lacks. Outside single quotes, `${NAME}` stands for
 * a variable of the environment or of an earlier line, if there is one.
 */
export function variablesInDotEnv(
  environment: Environment,
  warn: (message: string) => void,
): Environment {
  const own = new Map<string, string>()
  const expand = (text: string): string =>
    text.replace(
      /\$\{(\w+)\}/g,
      (reference, name) => environment[name] ?? own.get(name) ?? reference,
    )

  for (const [, name = '', quote, quoted = '', bare] of readDotEnv(warn).matchAll(assignment)) {
    if (environment[name] !== undefined) continue
    const text = bare?.trim() ?? (quote === '"' ? quoted.replaceAll('\\n', '\n') : quoted)
    own.set(name, quote === "'" ? text : expand(text))
  }
  return Object.fromEntries(own)
}
