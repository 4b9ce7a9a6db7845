// The SQL types that columns, values and expressions can have.

export interface Type {
  /** How the table of features names it. */
  readonly name: string
  /** How a program names it. */
  readonly code: string
  /** The domain that a column of it really has, when its model declares only the base type. */
  readonly domain?: string
  /** Types of one kind have the same operators, and compare with each other. */
  readonly kind: string
  /** Few, so that they often meet. Some are equal in SQL and differ as text. */
  readonly samples: readonly unknown[]
  /** Values that compile, and that a column may be unable to hold. */
  readonly misfits?: readonly unknown[]
  /** Whether a value that arrives is one of this type. */
  readonly fits: (value: unknown) => boolean
  /** The elements of an array, or the bounds of a range. */
  readonly element?: Type
  readonly holdsNull?: boolean
  /** What a mapped type is stored as. */
  readonly stored?: Type
}

/** What the types need in the database. */
export const typeDefinitions = `
  create extension citext;
  create extension pg_trgm;
  create schema "Other";
  create type mood as enum ('sad', 'it''s ok', 'NULL', 'a,b');
  create type "Other"."Size" as enum ('S', 'M', 'L');
  create domain code as varchar(3);
  create domain positive as int4 check (value > 0);
  create domain quantity as int4;
  create domain tenths as numeric(3, 1);
  create domain scores as int4[];
  create type pair as (n numeric, label varchar(3))`

/** What the types need in the program, by the name that each declares. */
export const declarations: Record<string, string> = {
  mood: `pg.enum('mood', ['sad', "it's ok", 'NULL', 'a,b'])`,
  size: `pg.enum('Size', ['S', 'M', 'L'], { schema: 'Other' })`,
  doc: 'pg.jsonb<{ name: string; n?: number; tags: string[]; inner: { a: number | null } }>()',
  checked: `pg.jsonb<{ id: number; on?: boolean }, { id: number; on: boolean }>({ '~standard': {
    version: 1,
    vendor: 'generated',
    validate(json) {
      const { id, on = true } = Object(json)
      return typeof id === 'number' ? { value: { id, on } } : { issues: [{ message: 'No id.' }] }
    },
  } })`,
  declaredScores: `defineDomain('scores', pg.array(pg.int4))`,
  quantity: `defineDomain('quantity', pg.int4)`,
  branded: `pg.int4.map(n => n as number & { brand?: 'id' }, n => n)`,
  halves: 'pg.int4.map(n => n / 2, n => n * 2)',
  amount: 'pg.numeric.map(Number, String)',
  reversed: `pg.text.map(s => [...s].reverse().join(''), s => [...s].reverse().join(''))`,
  tag: 'pg.text.map(tag => ({ tag }), ({ tag }) => tag)',
  answer: `pg.bool.map(b => (b ? 'yes' : 'no'), s => s === 'yes')`,
  epoch: 'pg.timestamptz.map(date => date.getTime(), time => new Date(time))',
  boxed: 'pg.jsonb().map(json => ({ json }), ({ json }) => json)',
  bag: 'pg.array(pg.int4).map(items => ({ items }), ({ items }) => items)',
}

type Check = Type['fits']

const isString: Check = value => typeof value === 'string'
const isNumber: Check = value => typeof value === 'number'
const isDate: Check = value => value instanceof Date && !Number.isNaN(value.getTime())
const isJson: Check = value => value !== undefined

function matching(pattern: RegExp): Check {
  return value => typeof value === 'string' && pattern.test(value)
}

function having(fields: Record<string, Check>): Check {
  return value => Object.entries(fields).every(([key, fits]) => fits(Object(value)[key]))
}

function listOf(fits: Check): Check {
  return value => Array.isArray(value) && value.every(fits)
}

function orNull(fits: Check): Check {
  return value => value === null || fits(value)
}

const oddNumbers = [Number.NaN, Number.POSITIVE_INFINITY, 0.5, 1e15, -0]

function builtin(name: string, fits: Check, samples: unknown[], rest: Partial<Type> = {}): Type {
  const misfits = samples.every(isNumber) || name === 'numeric' ? oddNumbers : undefined
  return { name, code: `pg.${name}`, kind: name, fits, samples, misfits, ...rest }
}

/** A type that is another to SQL and to the compiler. */
function variant(of: Type, name: string, code: string, samples = of.samples): Type {
  return { ...of, name, code, samples }
}

function mapped(name: string, stored: Type, fits: Check, samples: unknown[]): Type {
  return { ...variant(stored, name, name, samples), misfits: undefined, fits, stored }
}

function enumeration(name: string, labels: unknown[]): Type {
  return builtin(name, value => labels.includes(value), labels, { code: name, kind: 'enum' })
}

function custom(name: string, samples: string[], misfits?: string[]): Type {
  return builtin(name, isString, samples, { code: `pg.custom('${name}')`, kind: 'custom', misfits })
}

/** Values at the edges of a type. It is a kind of its own, as arithmetic would only overflow. */
function extreme(of: Type, samples: unknown[]): Type {
  const name = `extreme_${of.name}`
  return { ...of, name, kind: name, samples }
}

/** A range type and its multirange type, over three ascending bounds. */
function ranges(prefix: string, element: Type, [low, middle, high]: unknown[]): Type[] {
  const bound = orNull(element.fits)
  const fits = having({ lower: bound, upper: bound, empty: value => typeof value === 'boolean' })
  const first = { lower: low, upper: middle }
  const last = { lower: high, upper: null }
  const wide = { lower: low, upper: high, upperInclusive: true }
  return [
    builtin(`${prefix}range`, fits, [first, wide, last, { empty: true }], {
      kind: 'range',
      element,
    }),
    builtin(`${prefix}multirange`, listOf(fits), [[first], [first, last], []], {
      kind: 'multirange',
      element,
    }),
  ]
}

export function arrayOf(element: Type, holdsNull = false): Type {
  const [first, second, ...others] = element.samples
  const gap = holdsNull ? [null] : []
  return {
    name: `${element.name}${holdsNull ? '?' : ''}[]`,
    code: `pg.array(${element.code}${holdsNull ? '.nullable()' : ''})`,
    kind: 'array',
    samples: [[first], [], [second, ...gap, first], [...others, ...gap, second]],
    misfits: element.misfits?.map(misfit => [misfit]),
    fits: listOf(holdsNull ? orNull(element.fits) : element.fits),
    element,
    holdsNull,
  }
}

const days = ['2024-02-29', '2024-03-01', '2025-12-31']
const instants = [
  '2024-02-29T23:30:00.000Z',
  '2024-03-01T12:00:00.123Z',
  '2025-12-31T00:00:00.000Z',
]
const dates = instants.map(instant => new Date(instant))
const distantDates = [-8e13, -4e12, 4e14, 8.64e15].map(time => new Date(time))
const documents = [{ a: 1 }, { a: 1, b: { c: 'x' } }, [1, 'a', null], 'a"b', 2.5, true, {}, []]
const isInstant = matching(/^\d{4}-\d\d-\d\dT[\d:.]+Z?$/)

const int4 = builtin('int4', Number.isInteger, [1, 2, 0, 3, -7])
const int8 = builtin('int8', value => typeof value === 'bigint', [1n, 2n, -3n, 9007199254740993n])
const numeric = builtin('numeric', matching(/^-?\d+(\.\d+)?$/), ['1', '1.0', '2.50', '2.5', '-3'])
const float8 = builtin('float8', isNumber, [1, 2.5, -0.25, 0, 1024.125])
const bool = builtin('bool', value => typeof value === 'boolean', [true, false])
// No letter beyond ASCII, as the locales of the two databases disagree on what is one.
const text = builtin('text', isString, ['a', 'A', 'ab', '', 'a ', 'NULL', `%_'"{€,}`, 'a\\b\t\n'], {
  misfits: ['long', 'abc  ', 'a\0'],
})
const timestamptz = builtin('timestamptz', isDate, dates)
const timestamp = builtin('timestamp', isDate, dates)
const date = builtin('date', matching(/^\d{4}-\d\d-\d\d$/), days)
const inet = builtin('inet', isString, ['10.0.0.1', '10.0.0.0/8', '::1'])
const jsonb = builtin('jsonb', isJson, documents, { code: 'pg.jsonb()' })

/** Each also comes as an array, with and without null elements. */
export const elementTypes: readonly Type[] = [
  int4,
  builtin('int2', Number.isInteger, [1, 2, -3, 300]),
  int8,
  builtin('int8AsNumber', Number.isSafeInteger, [1, 2, -3, 3_000_000_000]),
  numeric,
  variant(numeric, 'price', 'pg.numeric.precision(12, 2)', ['1', '2.5', '0.125']),
  builtin('float4', isNumber, [1, 2.5, -0.25, 0.1]),
  float8,
  bool,
  text,
  variant(text, 'citext', 'pg.citext'),
  variant(text, 'varchar', 'pg.varchar(3)', ['a', 'A', 'a ', 'abc']),
  variant(text, 'char', 'pg.char(3)', ['a', 'A', 'ab ', 'abc']),
  builtin('uuid', matching(/^[\da-f-]{36}$/), [
    '00000000-0000-0000-0000-000000000001',
    'ffffffff-0000-4000-8000-00000000000a',
  ]),
  inet,
  variant(inet, 'cidr', 'pg.cidr', ['10.0.0.0/8', '10.0.0.1/32']),
  builtin('bytea', value => value instanceof Uint8Array, [
    Uint8Array.of(1),
    Uint8Array.of(),
    Uint8Array.of(0, 92, 255),
  ]),
  builtin('xml', isString, ['<a/>', '<a b="c">d</a>']),
  builtin('jsonpath', isString, ['$."a"', '$[*]', '($."a" == 1)']),
  builtin('tsvector', isString, ["'cat':1", "'cat':2 'fat':1", '']),
  builtin('tsquery', isString, ["'cat'", "'fat' & !'dog'"]),
  timestamptz,
  timestamp,
  builtin('timestamptzAsString', isInstant, [...instants, '2024-03-01T12:00:00.123456Z'], {
    kind: 'timestamptz',
  }),
  builtin('timestampAsString', isInstant, ['2024-03-01T12:00:00.123456', '2024-02-29T23:30:00'], {
    kind: 'timestamp',
  }),
  variant(timestamptz, 'second', 'pg.timestamptz.precision(0)'),
  date,
  builtin('time', matching(/^\d\d:\d\d:[\d.]+$/), ['12:30:00', '00:00:00', '23:59:59.000001']),
  builtin('interval', matching(/^-?P/), ['P1D', 'PT24H', 'P1M', 'PT-1.5S']),
  jsonb,
  builtin('json', isJson, documents, { code: 'pg.json()' }),
  {
    ...variant(jsonb, 'doc', 'doc', [
      { name: 'a', tags: [], inner: { a: 1 } },
      { name: 'b', n: 2, tags: ['a', 'b'], inner: { a: null } },
    ]),
    fits: having({ name: isString, tags: listOf(isString), inner: having({ a: isJson }) }),
  },
  {
    ...variant(jsonb, 'checked', 'checked', [{ id: 1 }, { id: 1, on: true }, { id: 2, on: false }]),
    fits: having({ id: isNumber, on: value => typeof value === 'boolean' }),
  },
  enumeration('mood', ['sad', "it's ok", 'NULL', 'a,b']),
  enumeration('size', ['S', 'M', 'L']),
  variant(int4, 'quantity', 'quantity'),
  custom('code', ['a', 'NO', 'a,"'], ['long']),
  custom('positive', ['1', '2', '10'], ['0']),
  custom('tenths', ['1.0', '2.5', '-0.1'], ['2.54', '100']),
  custom('pair', ['(1,a)', '(1.0,a)', '(2,"a b")', '(2,)', '(,)'], ['(1,long)']),
  ...ranges('int4', int4, [1, 2, 5]),
  ...ranges('int8', int8, [1n, 2n, 9007199254740993n]),
  ...ranges('num', numeric, ['1', '2.50', '3']),
  ...ranges('date', date, days),
  ...ranges('ts', timestamp, dates),
  ...ranges('tstz', timestamptz, dates),
  mapped('branded', int4, Number.isInteger, [1, 2, 3]),
  mapped('halves', int4, isNumber, [1, 2, 4, -3]),
  mapped('amount', numeric, isNumber, [1, 2.5, -3]),
  mapped('reversed', text, isString, ['ab', 'ba', 'a', '%a']),
  mapped('tag', text, having({ tag: isString }), [{ tag: 'a' }, { tag: 'ab' }, { tag: '' }]),
  mapped('answer', bool, matching(/^(yes|no)$/), ['yes', 'no']),
  mapped('epoch', timestamptz, Number.isInteger, dates.map(Number)),
  mapped('boxed', jsonb, having({ json: isJson }), [{ json: { a: 1 } }, { json: [1] }]),
]

/** These come in no arrays. */
export const otherTypes: readonly Type[] = [
  extreme(timestamptz, distantDates),
  extreme(timestamp, distantDates),
  extreme({ ...date, fits: isString }, ['0044-03-15 BC', '12345-01-01', 'infinity']),
  extreme(float8, [1e300, 5e-324, 0.1 + 0.2]),
  extreme(numeric, ['12345678901234567890.000000000000000001', '12345678901234567890']),
  { ...arrayOf(int4), name: 'scoresAsArray', domain: 'scores' },
  custom('scores', ['{1}', '{2,1}', '{}', '{1,NULL}']),
  { ...arrayOf(int4), name: 'declaredScores', code: 'declaredScores' },
  { ...variant(text, 'codeAsText', 'pg.text', ['a', 'NO', 'a,"']), domain: 'code' },
  mapped('bag', arrayOf(int4), having({ items: listOf(isNumber) }), [
    { items: [1] },
    { items: [2, 1] },
    { items: [] },
  ]),
  {
    ...arrayOf(arrayOf(int4)),
    name: 'matrix',
    samples: [[[1]], [], [1, 2].map(n => [n, 3])],
  },
]

/** JSON whose shape the compiler works out, so that only the compiler knows what it takes. */
export const shaped = variant(jsonb, 'shaped', 'pg.jsonb()')
