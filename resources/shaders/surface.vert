// A block of the medium, or the ground that it lies in. Light is worked out here and few values are passed on, since
// software GL pays for each of them at every pixel.
#include lens.glsl
uniform vec3 sun;
uniform vec3 eye;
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
    look = vec3(brightness, light.z, light.z * normal.z);  // the second is 1 on a cut, and the third on a horizontal cut
    within = position - 0.5 * normal;  // the middle of the site that this face belongs to
    // The line of sight's sideways offset after it has gone one unit into the face, for parallax
    deeper = (normal * facing - to_eye) / max(facing, 0.3);
    gl_Position = to_clip((view * vec4(position, 1.0)).xyz);
}
