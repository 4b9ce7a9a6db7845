// Where files come from: folders, or the program's memory. The rest of the runner does not know which.
import { isStorable } from '../../common/quote.js'
import { MigrationError } from '../error.js'
import type { Decoding } from './decode.js'

export interface SourceFile {
  /** As errors name it. */
  readonly path: string
  /** As the history names it: from its location, with `/`. */
  readonly script: string
  /** Its text, without a byte-order mark. */
  read(decoding: Decoding): string
  /** The text of the `.conf` file beside it, if there is one. */
  readConf(): string | undefined
}

export interface Source {
  /** All that are there, whatever their names. */
  readonly files: readonly SourceFile[]
  /** Why they may not be all: a location is no folder. Not every command minds. */
  readonly problem?: string | undefined
}

export function baseName(file: string): string {
  return file.replace(/^.*[/\\]/s, '')
}

export function refuseIncomplete({ problem }: Source): void {
  if (problem !== undefined) throw new MigrationError(problem)
}

function checkedText(text: string, file: string): string {
  if (isStorable(text)) return text.replace(/^\uFEFF/, '')
  throw new MigrationError(
    'It has NUL characters or lone surrogates. Read it in its own encoding.',
    { file },
  )
}

/** Takes the texts by their paths, with those of their `.conf` files. */
export function filesInMemory(texts: Readonly<Record<string, string>>): SourceFile[] {
  return Object.entries(texts).map(([path, text]) => {
    const conf = texts[`${path}.conf`]
    return {
      path,
      // A bundler's paths start with ./ or ../
      script: path.replaceAll('\\', '/').replace(/^(?:\.{0,2}\/)+/, ''),
      read: () => checkedText(text, path),
      readConf: () => conf && checkedText(conf, `${path}.conf`),
    }
  })
}
