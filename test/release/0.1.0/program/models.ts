import { type Column, column, type Expr, fn, Model, type Pg, pg } from 'tusq'

export class Team extends Model('team') {
  id = column(pg.int4).primaryKey()
  name: Column<Pg['text']> = column(pg.text).unique()
}

export class Player extends Model('player') {
  id = column(pg.int4).primaryKey().identity()
  teamId = column(pg.int4).references(() => Team)
  name = column(pg.text)
  role = column(pg.enum('player_role', ['keeper', 'striker'])).default('striker')
  goals = column(pg.int4).nullable()

  get card() {
    return { name: fn.upper(this.name), role: this.role }
  }

  hasScored(): Expr<Pg['bool']> {
    return fn.coalesce(this.goals, 0).gt(0)
  }
}
