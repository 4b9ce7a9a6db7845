// Lists what a built package offers: exports, members, options and the strings that those take.
//   tusq: type Runner.all(1).signal    the option `signal`, of the second argument of `all`
//   tusq/migrate: clean().schemas      a field of the result
import { readFileSync, realpathSync } from 'node:fs'
import path from 'node:path'
import ts from 'typescript-5'

export const SURFACE_FILE = 'recorded/surface.txt'

const MAX_DEPTH = 4

/** Not for users: the compiler's markers, private members and symbols. */
const HIDDEN_MEMBER = /^(?:~|#|__@(?!asyncDispose)|prototype$)/

/** An argument, and the foreign keys within those of a model, whose type is only inferred. */
const OPTIONS = /\(\d\)(?:\.foreignKeys)?$/

/** One step from a type: to a member, an argument, a result, or one of its strings. */
interface Step {
  readonly text: string
  readonly type?: ts.Type
  readonly symbol?: ts.Symbol
}

/** Decides if the walk goes into `form`, which is the type that `line` leads to, or a side of it. */
type Filter = (place: { line: string; type: ts.Type; form: ts.Type; depth: number }) => boolean

export class Surface {
  readonly program: ts.Program
  readonly #checker: ts.TypeChecker
  readonly #entries = new Map<string, string>()

  /** Of the tusq that a project has installed. `userFiles` are compiled along with it. */
  constructor(project: string, userFiles: string[] = []) {
    const packageFolder = realpathSync(path.join(project, 'node_modules/tusq'))
    const { exports } = JSON.parse(readFileSync(path.join(packageFolder, 'package.json'), 'utf8'))
    for (const [name, { types }] of Object.entries<{ types?: string }>(exports)) {
      if (types) this.#entries.set(name.replace('.', 'tusq'), path.join(packageFolder, types))
    }
    this.program = ts.createProgram([...this.#entries.values(), ...userFiles], {
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2022,
      strict: true,
    })
    this.#checker = this.program.getTypeChecker()
  }

  /** Every line, with the export or the member that it names. */
  list(): Map<string, ts.Symbol | undefined> {
    const types = this.#exports().filter(step => step.text.includes(': type '))
    const exported = new Set(types.map(step => step.symbol))
    const isExported = (type: ts.Type) => exported.has(type.aliasSymbol ?? type.getSymbol())
    const lines = this.#walk(({ line, type, form, depth }) => {
      if (depth === 0 && line.startsWith('tusq/inferred'))
        return form === type && isBuilder(line, type)
      if (depth === 0 && line.includes(': type ')) return !isForeign(form)
      // An exported type has lines of its own, but each function lists its options again.
      if ((isExported(type) || isExported(form)) && !OPTIONS.test(line)) return false
      return depth < MAX_DEPTH && isPlain(form)
    })
    return new Map([...lines].filter(([line]) => !line.endsWith(')')))
  }

  /** The lines that no longer hold. It follows each, however the types on the way are declared. */
  missing(recorded: string[]): string[] {
    const starts = (line: string) => [...line.matchAll(/[.(=]/g)].map(m => line.slice(0, m.index))
    const wanted = new Set(recorded.flatMap(starts))
    const found = this.#walk(({ line }) => wanted.has(line))
    return recorded.filter(line => !found.has(line))
  }

  resolve(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol
  }

  #walk(enters: Filter): Map<string, ts.Symbol | undefined> {
    const lines = new Map<string, ts.Symbol | undefined>()
    const visit = (line: string, { type, symbol }: Step, depth: number) => {
      lines.set(line, symbol)
      if (!type) return
      for (const form of this.#formsOf(type)) {
        if (!enters({ line, type, form, depth })) continue
        for (const step of this.#stepsFrom(form)) visit(line + step.text, step, depth + 1)
      }
    }
    for (const step of this.#exports()) visit(step.text, step, 0)
    return lines
  }

  #exports(): Step[] {
    return [...this.#entries].flatMap(([entry, file]) => {
      const source = this.program.getSourceFile(file)
      const module = source && this.#checker.getSymbolAtLocation(source)
      const steps = module ? this.#exportsOf(module) : []
      return steps.map(step => ({ ...step, text: `${entry}: ${step.text}` }))
    })
  }

  #exportsOf(module: ts.Symbol, prefix = ''): Step[] {
    return this.#checker.getExportsOfModule(module).flatMap(alias => {
      const symbol = this.resolve(alias)
      const text = prefix + alias.name
      if (symbol.flags & ts.SymbolFlags.ValueModule) return this.#exportsOf(symbol, `${text}.`)
      const steps: Step[] = []
      const isTypeOnly = alias.declarations?.some(ts.isTypeOnlyExportDeclaration)
      if (symbol.flags & ts.SymbolFlags.Value && !isTypeOnly) {
        steps.push({ text, symbol, type: this.#checker.getTypeOfSymbol(symbol) })
      }
      if (symbol.flags & ts.SymbolFlags.Type) {
        const type = this.#checker.getDeclaredTypeOfSymbol(symbol)
        steps.push({ text: `type ${text}`, symbol, type })
      }
      return steps
    })
  }

  /** The sides of a union, with the content of a list or a promise in its place. */
  #formsOf(type: ts.Type): ts.Type[] {
    if (type.isUnion()) return type.types.flatMap(side => this.#formsOf(side))
    if (!['Array', 'ReadonlyArray', 'Promise'].includes(type.symbol?.name)) return [type]
    const [content] = this.#checker.getTypeArguments(type as ts.TypeReference)
    return content?.isUnion() ? content.types : [content ?? type]
  }

  #stepsFrom(type: ts.Type): Step[] {
    if (type.isStringLiteral()) return [{ text: `='${type.value}'` }]
    const members = type
      .getProperties()
      .filter(symbol => !HIDDEN_MEMBER.test(symbol.name) && !isBuiltIn(symbol))
      .map(symbol => ({
        text: `.${symbol.name.replace(/^__@(\w+)@\d+$/, '[$1]')}`,
        symbol,
        type: this.#checker.getTypeOfSymbol(symbol),
      }))
    const calls = type.getCallSignatures().flatMap(signature => [
      ...signature.parameters.map((_, index) => ({
        text: `(${index})`,
        type: signature.getTypeParameterAtPosition(index),
      })),
      { text: '()', type: signature.getReturnType() },
    ])
    return [...members, ...calls]
  }
}

/** A string, a function, options or a result: neither an instance nor another package's type. */
function isPlain(type: ts.Type): boolean {
  if (type.isStringLiteral()) return true
  if (type.getProperties().some(({ name }) => /^[~#]/.test(name))) return false
  if (type.isIntersection()) return type.types.every(isPlain)
  if (!(type.flags & ts.TypeFlags.Object) || !type.symbol) return false
  return !(type.symbol.flags & ts.SymbolFlags.Class) && !isForeign(type)
}

/** Of `tusq/inferred`, builders and expressions count. Helper types may change inside. */
function isBuilder(line: string, type: ts.Type): boolean {
  const isOurMethod = (member: ts.Symbol) =>
    member.flags & ts.SymbolFlags.Method && !isBuiltIn(member)
  return !line.includes('Pglite') && type.getProperties().some(isOurMethod)
}

function fileOf(node: ts.Node): string {
  return node.getSourceFile().fileName
}

function isForeign(type: ts.Type): boolean {
  const declarations = (type.aliasSymbol ?? type.getSymbol())?.declarations
  return Boolean(declarations?.every(node => /node_modules\/(?!tusq\/)/.test(fileOf(node))))
}

/** A member that comes from JavaScript itself, such as the `stack` of an error. */
function isBuiltIn({ declarations }: ts.Symbol): boolean {
  return Boolean(declarations?.every(node => /\/lib\.[\w.]+\.d\.ts$/.test(fileOf(node))))
}
