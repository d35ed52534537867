import type Sharp from 'sharp';

let loading: Promise<typeof Sharp> | undefined;

/** Loaded with the first image, so that a platform without any does not pay for it. */
export function loadSharp(): Promise<typeof Sharp> {
  return (loading ??= import('sharp').then(({ default: sharp }) => {
    // Its cache would keep uploads open after they are deleted.
    sharp.cache(false);
    return sharp;
  }));
}
