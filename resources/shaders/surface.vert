// A block of the medium, or the ground that it lies in. Light is worked out here and few values are passed on, since
// software GL pays for each of them at every pixel.
#include lens.glsl
uniform vec3 sun;
uniform vec3 eye;
uniform vec3 fog_middle;
uniform float fog_reach;
attribute vec3 position;
attribute vec3 normal;
attribute vec3 light;
varying vec3 look;
varying vec3 within;
varying vec3 deeper;

void main() {
    vec3 to_eye = normalize(eye - position);
    float facing = max(dot(normal, to_eye), 0.0);
    float openness = sqrt(light.x);
    float from_the_sky = (0.32 + 0.10 * normal.z) * openness;
    float from_the_sun = (0.30 * openness + 0.26 * light.y) * max(dot(normal, sun), 0.0);
    float brightness = from_the_sky + from_the_sun + 0.26 * facing * openness;
    // The ground is seen through a round opening, level with the middle of the view.
    vec3 at_the_opening = position + to_eye * (fog_middle.z - position.z) / max(to_eye.z, 0.05);
    float fog = smoothstep(0.8, 1.0, distance(at_the_opening.xy, fog_middle.xy) / fog_reach);
    look = vec3(brightness, light.z, fog);  // the second is 1 on a cut
    within = position - 0.5 * normal;  // the middle of the site that this face belongs to
    // Where the line of sight is, along the face, once it has gone one unit into it
    deeper = (normal * facing - to_eye) / max(facing, 0.3);
    gl_Position = to_clip((view * vec4(position, 1.0)).xyz);
}
