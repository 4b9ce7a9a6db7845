// Writes, runs and shrinks the cases on one set of tables.
import type { Context } from '../grammar/context.js'
import { startContext } from '../grammar/selects.js'
import type { Table } from '../grammar/tables.js'
import { fill } from '../grammar/values.js'
import { Choices, type Decision } from './choices.js'
import type { Lab } from './lab.js'
import type { AnyOracle } from './oracle.js'
import {
  type Case,
  type Evaluate,
  evaluator,
  programSource,
  setupSource,
  subjectSource,
} from './program.js'
import { shrink, simplerRecords, simplerTables } from './shrink.js'
import { passed, type Verdict, verdictOf } from './verdict.js'

export class Trial {
  private constructor(
    readonly lab: Lab,
    readonly tables: readonly Table[],
    readonly evaluate: Evaluate,
  ) {}

  /** Puts the tables into the lab, in place of those of any earlier trial. */
  static async on(lab: Lab, tables: readonly Table[]): Promise<Trial> {
    const evaluate = evaluator(lab.library, tables)
    await lab.load(evaluate(`{ ${setupSource(tables)} }`))
    return new Trial(lab, tables, evaluate)
  }

  context(choose: Choices): Context {
    return startContext(choose, this.tables, this.lab.offers)
  }

  write(oracle: AnyOracle, choose: Choices): Case {
    const fields = Object.entries(oracle.write(this.context(choose)))
    return {
      oracle: oracle.name,
      subject: Object.fromEntries(fields.map(([key, code]) => [key, fill(code)])),
    }
  }

  async run(oracle: AnyOracle, written: Case): Promise<Verdict> {
    try {
      await oracle.check(this.evaluate(subjectSource(written)), this.lab.databases)
      return passed
    } catch (error) {
      return verdictOf(error)
    }
  }

  /** The smallest program that ends as the case of this record does, and how it ends. */
  async shrunk(oracle: AnyOracle, record: Decision, original: Verdict) {
    let verdict = original
    let smallest = this.write(oracle, Choices.replaying(record))
    const tried = new Set<string>()

    async function endsAlike(trial: Trial, candidate: Case): Promise<boolean> {
      const found = await trial.run(oracle, candidate)
      if (found.summary === verdict.summary) verdict = found
      return found === verdict
    }

    await shrink(record, simplerRecords, async simpler => {
      const choose = Choices.replaying(simpler)
      const candidate = this.write(oracle, choose)
      const code = subjectSource(candidate)
      if (code.length >= subjectSource(smallest).length || tried.has(code)) return undefined
      tried.add(code)
      if (!(await endsAlike(this, candidate))) return undefined
      smallest = candidate
      return choose.record
    })
    const tables = await shrink(
      this.tables,
      tables => simplerTables(tables, subjectSource(smallest)),
      async tables =>
        (await endsAlike(await Trial.on(this.lab, tables), smallest)) ? tables : undefined,
    )
    await Trial.on(this.lab, this.tables)
    return { program: programSource(tables, smallest), verdict }
  }
}
