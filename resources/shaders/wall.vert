// One square of a wall. Only those that face the eye are drawn, so each passage is seen cut open. With BEHIND it is
// the others, and with GLASS all; those are transparent.
#include lens.glsl
uniform vec3 eye;
uniform vec3 sun;
uniform float side;
attribute vec3 centre;
attribute vec4 normal;  // and the square's strength
attribute vec4 edges;  // 1 for each that is drawn: where corner.x is 1, corner.y is 1, and then where they are -1
attribute vec2 corner;
varying vec4 from_the_edges;
varying vec3 look;

void main() {
    vec3 position = centre + 0.5 * side * (corner.x * normal.yzx + corner.y * normal.zxy);
    bool is_drawn = dot(normal.xyz, eye - centre) > 0.0;
#ifdef BEHIND
    is_drawn = !is_drawn;
#endif
#ifdef GLASS
    is_drawn = true;
#endif
    vec4 clip = to_clip((view * vec4(position, 1.0)).xyz);
    from_the_edges = 1.0 - vec4(corner, -corner) + 100.0 * (1.0 - edges);
    look = vec3(0.5 + 0.5 * dot(abs(normal.xyz), sun * sun) + 0.12 * normal.z, normal.w, clip.w - eye_distance);
    gl_Position = is_drawn ? clip : vec4(2.0, 2.0, 2.0, 1.0);
}
