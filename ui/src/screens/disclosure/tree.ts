import type { ProofNode, ProofPicture } from '$lib/bindings';

/** The height of one field, and the width of one level, in pixels. */
export const ROW = 22;
const STEP = 44;

export interface PlacedNode extends ProofNode {
  x: number;
  y: number;
  /** The line to its parent, as SVG path data. */
  edge: string;
  /** It lies between the chosen leaf and the root. */
  isOnPath: boolean;
  /** False if it is hidden, or is only a lone node that moved up unchanged. */
  isDrawn: boolean;
}

/** Leaves go down the left, and each parent midway between its children. The root comes last. */
export function layOut(
  { levels }: ProofPicture,
  chosen: number,
): { nodes: PlacedNode[]; width: number } {
  const heights = [(levels[0] ?? []).map((_, index) => (index + 0.5) * ROW)];
  for (const level of levels.slice(1)) {
    const below = heights.at(-1) ?? [];
    const midway = (left = 0, right = left) => (left + right) / 2;
    heights.push(level.map((_, index) => midway(below[2 * index], below[2 * index + 1])));
  }
  const nodes = levels.flatMap((level, depth) =>
    level.map((node, index) => {
      const [x, y] = [8 + depth * STEP, heights[depth]?.[index] ?? 0];
      const parent = heights[depth + 1]?.[index >> 1];
      const below = levels[depth - 1];
      const isCopy = !!below && !below[2 * index + 1] && node.origin === 'computed';
      return {
        ...node,
        x,
        y,
        edge: parent === undefined ? '' : `M${x} ${y}H${x + STEP}V${parent}`,
        isOnPath: index === chosen >> depth,
        isDrawn: node.origin !== 'hidden' && !isCopy,
      };
    }),
  );
  return { nodes, width: 8 + (levels.length - 1) * STEP };
}
