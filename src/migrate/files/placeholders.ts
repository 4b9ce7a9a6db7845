import { MigrationError } from '../error.js'
import { countLineBreaks } from '../script/lines.js'
import type { Settings } from '../settings.js'
import { baseName } from './source.js'

/** The time in the client's zone, as Flyway gives it. */
function localTimestamp(): string {
  const now = new Date()
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000)
  return local.toISOString().slice(0, 19).replace('T', ' ')
}

/** The values for `${name}`. Names ignore case. */
export class Placeholders {
  readonly #values = new Map<string, string>()

  constructor(
    private readonly settings: Settings,
    builtIn: Readonly<Record<string, string>>,
  ) {
    const always = {
      timestamp: localTimestamp(),
      workingDirectory: globalThis.process?.cwd?.() ?? '',
      environment: 'default',
    }
    for (const [name, value] of Object.entries({ ...always, ...builtIn })) {
      this.#values.set(`flyway:${name.toLowerCase()}`, value)
    }
    for (const [name, value] of Object.entries(settings.placeholders)) {
      this.#values.set(name.toLowerCase(), value)
    }
  }

  replace(text: string, file: string): string {
    return text.replace(/\$\{([^}\r\n]{1,200})\}/g, (placeholder, name: string, offset: number) => {
      const key = name.toLowerCase()
      const value = key === 'flyway:filename' ? baseName(file) : this.#values.get(key)
      if (value !== undefined) return value
      const { spell } = this.settings
      throw new MigrationError(
        `${placeholder} has no value. Give it one in ${spell(`placeholders.${name}`)}, ` +
          `or set ${spell('placeholderReplacement', false)}.`,
        { file, line: 1 + countLineBreaks(text.slice(0, offset)) },
      )
    })
  }
}
