import { connect } from 'tusq/postgres'
import { tryNotes } from '../notes'

export const dynamic = 'force-dynamic'

export default async function Page() {
  return <p>{await tryNotes(connect(process.env.DATABASE_URL))}</p>
}
