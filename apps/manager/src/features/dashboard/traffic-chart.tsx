import type { Outputs } from '../../lib/trpc.ts';
import { counted } from '../../lib/words.ts';
import { OUTCOME_LOOKS, SHOWN_OUTCOMES } from '../decisions/outcomes.tsx';

type Traffic = Outputs['decisions']['traffic'];
type Point = Traffic['points'][number];

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });
const EXACT_CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium' });
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact' });

const totalOf = (point: Point) => SHOWN_OUTCOMES.reduce((sum, outcome) => sum + point[outcome], 0);

/** A round number whose half is whole. */
function scaleFor(peak: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(peak, 1)));
  return power * ([2, 4, 6, 8].find((factor) => power * factor >= peak) ?? 10);
}

/** Stacked bars. The drawing stretches to any width, so its labels are HTML. */
export function TrafficChart({ traffic: { points, step } }: { traffic: Traffic }) {
  const totals = points.map(totalOf);
  const peak = Math.max(...totals);
  const top = scaleFor(peak);
  const timeAt = (index: number, format = CLOCK) => format.format((points[index]?.at ?? 0) * 1000);
  return (
    <div className="grid grid-cols-[auto_1fr] gap-x-2 gap-y-1.5 text-xs text-muted tabular-nums">
      <div aria-hidden className="-my-2 flex flex-col justify-between text-right">
        {[top, top / 2, 0].map((value) => (
          <span key={value}>{COMPACT.format(value)}</span>
        ))}
      </div>
      <svg
        role="img"
        aria-label={`Requests per ${step} seconds. The most were ${peak}, at ${timeAt(totals.indexOf(peak), EXACT_CLOCK)}.`}
        viewBox={`0 0 ${points.length} 1`}
        preserveAspectRatio="none"
        className="h-36 w-full overflow-visible"
      >
        <path
          d={[0, 0.5, 1].map((y) => `M0 ${y}H${points.length}`).join('')}
          className="stroke-line"
          vectorEffect="non-scaling-stroke"
        />
        {points.map((point, index) => (
          <Bar key={point.at} point={point} x={index} top={top} />
        ))}
      </svg>
      <div aria-hidden className="col-start-2 flex justify-between">
        <span>{timeAt(0)}</span>
        <span>{timeAt(points.length / 2)}</span>
        <span>Now</span>
      </div>
    </div>
  );
}

function Bar({ point, x, top }: { point: Point; x: number; top: number }) {
  const outcomes = SHOWN_OUTCOMES.filter((outcome) => point[outcome] > 0);
  const heading = `${EXACT_CLOCK.format(point.at * 1000)}: ${counted(totalOf(point), 'request')}`;
  let y = 1;
  return (
    <g>
      <title>{[heading, ...outcomes.map((outcome) => `${point[outcome]} ${outcome}`)].join('\n')}</title>
      {outcomes.map((outcome) => {
        const height = point[outcome] / top;
        y -= height;
        return (
          <rect
            key={outcome}
            x={x + 0.12}
            y={y}
            width={0.76}
            height={height}
            className={OUTCOME_LOOKS[outcome].fill}
          />
        );
      })}
    </g>
  );
}
