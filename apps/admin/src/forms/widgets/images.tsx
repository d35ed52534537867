import { Button, Input, Stack } from '@mantine/core';
import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { type Values, type WidgetProps, field, listIn, objectIn, useForm } from '../model.js';
import { Blocks } from './blocks.js';
import { Picked } from './selections.js';

interface Point {
  x: number;
  y: number;
}

const MIDDLE = { x: 0.5, y: 0.5 };
const STEPS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const within = (fraction: number): number =>
  Math.round(Math.min(1, Math.max(0, fraction)) * 1000) / 1000;

interface PointerProps {
  src: string;
  label: string;
  point: Point;
  onChange?: (point: Point) => void;
}

/** A point on an image, set by a click or by the arrow keys. */
function Pointer({ src, label, point, onChange }: PointerProps): ReactNode {
  const click = ({ currentTarget, clientX, clientY }: MouseEvent): void => {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    onChange?.({ x: within((clientX - left) / width), y: within((clientY - top) / height) });
  };
  const press = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    onChange?.({ x: within(point.x + step[0] / 50), y: within(point.y + step[1] / 50) });
  };
  const where = `${Math.round(point.x * 100)}% from the left, ${Math.round(point.y * 100)}% from the top`;
  return (
    <div
      className="focal"
      role="application"
      tabIndex={0}
      aria-label={`${label}: ${where}. Arrow keys move it`}
      onClick={click}
      onKeyDown={press}
    >
      <img src={src} alt="" />
      <span className="point" style={{ left: `${point.x * 100}%`, top: `${point.y * 100}%` }} />
    </div>
  );
}

export function FocalPoint({ input, value, onChange }: WidgetProps<Point>): ReactNode {
  const { __id: id, file } = useForm().scope;
  const { width, sha256 } = objectIn(file) as { width?: number; sha256?: string };
  return (
    width && (
      <Input.Wrapper
        label={input.label}
        description="Click what every crop must keep in sight"
        labelElement="div"
      >
        <Stack gap={6} mt={4}>
          <Pointer
            src={`/media/${id as string}?format=medium&v=${sha256}`}
            label={input.label}
            point={value ?? MIDDLE}
            onChange={input.disabled ? undefined : onChange}
          />
          {value && (
            <Button
              variant="subtle"
              size="compact-xs"
              w="fit-content"
              disabled={input.disabled}
              onClick={() => onChange(null)}
            >
              Back to the middle
            </Button>
          )}
        </Stack>
      </Input.Wrapper>
    )
  );
}

export function Hotspot({ property, input, value, onChange }: WidgetProps<Values>): ReactNode {
  const { left = 0.5, top = 0.5 } = objectIn(value) as { left?: number; top?: number };
  const change = ({ x, y }: Point): void => onChange({ type: 'point', ...value, left: x, top: y });
  return (
    <Pointer
      src={`/media/${property.params?.imageId as string}?format=small`}
      label="Hotspot"
      point={{ x: left, y: top }}
      onChange={input.disabled ? undefined : change}
    />
  );
}

export function ImageMap({
  property,
  path,
  input,
  value,
  onChange,
}: WidgetProps<Values>): ReactNode {
  const { imageId, hotspots } = objectIn(value) as { imageId?: string; hotspots?: Values[] };
  return (
    <Stack gap="xs">
      <Picked
        input={input}
        collection="media"
        ids={imageId ? [imageId] : []}
        onChange={([id]) => onChange({ ...value, imageId: id ?? null })}
      />
      {imageId && (
        <Blocks
          property={property}
          path={`${path}.hotspots`}
          input={{ label: 'Hotspots', disabled: input.disabled, required: false }}
          blank={{ hotspot: { type: 'point', left: 0.5, top: 0.5 } }}
          first={field('hotspot', 'hotspot', { params: { imageId } })}
          value={listIn(hotspots)}
          onChange={(next) => onChange({ ...value, hotspots: next ?? [] })}
        />
      )}
    </Stack>
  );
}
