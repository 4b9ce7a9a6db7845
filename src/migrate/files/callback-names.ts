// The names of Flyway's SQL callbacks: `<event>.sql`, or `<event>__<description>.sql`.

const PHASES = [
  'Migrate',
  'EachMigrate',
  'EachMigrateStatement',
  'Validate',
  'Info',
  'Baseline',
  'Repair',
  'Clean',
] as const

/** The work that has a callback before it, after it and after its failure. */
export type Phase = (typeof PHASES)[number]

const MOMENTS = [
  'afterConnect',
  'beforeCreateSchema',
  'afterVersioned',
  'beforeRepeatables',
  'afterMigrateApplied',
] as const

export type CallbackEvent =
  `before${Phase}` | `after${Phase}` | `after${Phase}Error` | (typeof MOMENTS)[number]

const EVENTS: readonly CallbackEvent[] = [
  ...PHASES.flatMap(phase => [`before${phase}`, `after${phase}`, `after${phase}Error`] as const),
  ...MOMENTS,
]

export interface CallbackName {
  readonly event: CallbackEvent
  readonly description: string
}

export function parseCallbackName(fileName: string): CallbackName | undefined {
  const [, word, words = ''] = /^([a-zA-Z]+)(?:__(.*))?\.[sS][qQ][lL]$/s.exec(fileName) ?? []
  // Flyway has given this event a new name.
  const event = word === 'createSchema' ? 'beforeCreateSchema' : EVENTS.find(name => name === word)
  return event && { event, description: words.replaceAll('_', ' ') }
}
