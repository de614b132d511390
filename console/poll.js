import { asProblem } from "./api.js";

/** @import { Problem } from "./api.js" */

const pauseMs = 2000;
// A question that is slow to answer is asked less often, so that an open console never keeps the database busy.
const pausePerWait = 5;
const longestPauseMs = 30_000;

/**
 * Loads and shows, again and again, until the signal is aborted or `show` returns false. Gives a function that does so
 * at once; an answer that it overtakes is dropped.
 * @template T
 * @param {AbortSignal} signal
 * @param {{load: () => Promise<T>, show: (data: T) => boolean | void, fail: (problem: Problem) => void}} steps
 */
export function poll(signal, { load, show, fail }) {
  let timer = 0;
  let latest = 0;

  async function refresh() {
    clearTimeout(timer);
    if (signal.aborted) return;
    const turn = ++latest;
    const began = performance.now();
    const isCurrent = () => turn === latest && !signal.aborted;
    let pause = pauseMs;
    try {
      const data = await load();
      if (!isCurrent() || show(data) === false) return;
      pause = Math.min(Math.max(pause, (performance.now() - began) * pausePerWait), longestPauseMs);
    } catch (error) {
      if (!isCurrent()) return;
      fail(asProblem(error));
    }
    timer = setTimeout(refresh, pause);
  }

  refresh();
  return refresh;
}
