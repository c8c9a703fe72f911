import { redirectReply } from '../../../http/index.ts';
import type { Attempt } from '../attempt.ts';
import { Refusal } from '../refusal.ts';
import type { Conclusion } from '../respond.ts';
import type { Login } from './check-state.ts';
import { startLogin } from './start.ts';

/** A login that falls short may have been waved through on the provider's own session, so it gets one more go. */
export async function stepUp(attempt: Attempt, { state }: Login, shortfall: Refusal): Promise<Conclusion> {
  const parameter = shortfall.reason === 'authentication_too_old' ? 'max_age' : 'acr_values_required';
  if (state.reauthenticate) throw new Refusal('step_up_failed', { ...shortfall.particulars, parameter });
  const reply = redirectReply(await startLogin(attempt, { ...state, reauthenticate: true }), 303);
  return { reply, outcome: 'redirected', reason: 'login_restarted', detail: shortfall.message };
}
