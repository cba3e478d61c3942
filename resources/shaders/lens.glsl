// The 3D perspective projection, from sites to the screen. View space has the camera's centre at its origin,
// z towards the eye, and the span as its unit.
uniform mat4 view;
uniform vec2 zoom;
uniform float eye_distance;
const float NEAR = 0.05;
const float FAR = 40.0;

vec4 to_clip(vec3 in_view) {
    float depth = eye_distance - in_view.z;
    return vec4(in_view.xy * zoom * eye_distance, ((FAR + NEAR) * depth - 2.0 * FAR * NEAR) / (FAR - NEAR), depth);
}

// The depth buffer's value for a point at this depth from the eye
float buffer_depth(float depth) {
    return FAR / (FAR - NEAR) * (1.0 - NEAR / max(depth, NEAR));
}
