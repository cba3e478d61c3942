// Positions and lights one face of a cavity's box.
#include lens.glsl
uniform vec3 sun;
uniform vec3 to_eye;
uniform vec3 shadow_colour;
attribute vec3 centre;
attribute vec4 extent;
attribute vec4 colour;
attribute vec3 normal;
attribute vec2 corner;
varying vec4 tint;
varying vec4 on_face;
varying vec4 in_view;

void main() {
    // `extent` is half the box's size, and then how strong its outline is.
    vec3 u = abs(normal.zxy);
    vec3 v = abs(normal.yzx);
    vec3 around = corner.x * u + corner.y * v;
    vec2 half_size = vec2(dot(extent.xyz, u), dot(extent.xyz, v));
    on_face = vec4(corner * half_size, half_size);  // in sites
    float light = 0.2 + 0.72 * max(dot(normal, sun), 0.0) + 0.2 * abs(dot(normal, to_eye));
    light *= 1.0 + 0.3 * around.z;  // less of the sky reaches the foot of a wall
    tint = vec4(colour.rgb * mix(shadow_colour, vec3(1.0), light), colour.a);
    in_view = vec4((view * vec4(centre + (normal + around) * extent.xyz, 1.0)).xyz, extent.w);
    gl_Position = to_clip(in_view.xyz);
}
